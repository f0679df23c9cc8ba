package png

import "math/bits"

// gradientTokenizer returns the tokenizer for filtered rows. Their bytes are mostly near zero, and so take few bits as
// literals. It takes a match only if that saves bits.
func (d *deflater) gradientTokenizer() tokenizer {
	d.estimatePrices()
	return d.tokenizeGradients
}

func (d *deflater) tokenizeGradients(at, end int) int {
	if at == end-d.stride {
		d.addByte(at)
		at++
	}
	for at+quadBytes <= end {
		word := d.word(at)
		following := d.word(at + wordBytes)
		// Of the places that start with this word, one that also has the following word is the best.
		from := exchange(&d.short[hashWord(word)], at)
		longer := exchange(&d.long[hashWord(word^following<<3)], at)
		if word == d.word(from) {
			if following == d.word(longer+wordBytes) && at-longer <= maxDistance {
				from = longer
			}
			if m := d.thriftiestMatch(at, end, from); m.length > 0 {
				d.addMatch(m)
				at += m.length
				continue
			}
		}
		d.addQuad(at)
		at += quadBytes
	}
	for ; at < end; at++ {
		d.addByte(at)
	}
	return at
}

// thriftiestMatch returns whichever saves more bits at an offset: a run of the previous pixel, or a repeat of the bytes
// at from. Its length is 0 if neither saves any.
func (d *deflater) thriftiestMatch(at, end, from int) match {
	// symbolsWidth is about how many bits a match takes, but for the extra bits of its distance.
	const symbolsWidth = 11

	var best match
	bestSaving := 0
	for _, distance := range [...]int{d.pixel, at - from} {
		m := d.wholePixels(match{length: d.matchLength(at, distance), distance: distance}, at, end)
		if m.length >= longestMatch {
			return m
		}
		if m.length < wordBytes {
			continue
		}
		width := symbolsWidth + int(distanceExtraBits(uint32(distance-1)))
		if saving := d.price(at, m.length) - priceScale*width; saving > bestSaving {
			best = m
			bestSaving = saving
		}
	}
	return best
}

// priceScale is how many units of a price make a bit.
const priceScale = 4

// price estimates what so many bytes from an offset would take as literals. Beyond 16 bytes, it counts a bit each.
func (d *deflater) price(at, length int) int {
	priced := min(length, 16)
	sum := priceScale * (length - priced)
	for _, v := range d.rows[at : at+priced] {
		sum += int(d.prices[v])
	}
	return sum
}

// estimatePrices fills d.prices from how often each byte occurs in a sample of the rows, leaving out blank stretches.
func (d *deflater) estimatePrices() {
	const step = 61 // a prime, so that the sample takes every channel alike

	var counts [256]uint64
	var total uint64
	for at := 0; at < len(d.rows); at += step {
		if d.word(at) != 0 {
			counts[d.rows[at]]++
			total++
		}
	}
	for v, count := range counts {
		width := log2(total+1) - log2(count+1)
		d.prices[v] = uint8(min(max(width, priceScale), priceScale*longestCode))
	}
}

// log2 returns about priceScale times the base-2 logarithm of n, which is at least 1. It uses no floating point, so a
// tile has the same bytes on every processor: the two bits after the highest stand for the fraction.
func log2(n uint64) int {
	whole := bits.Len64(n) - 1
	return priceScale*whole + int(n*priceScale>>whole%priceScale)
}
