package credit_test

import (
	"testing"

	"github.com/densitile/densitile/internal/text/credit"
)

func TestOnlyTextAndWebLinksAreKept(t *testing.T) {
	const link = `<a href="https://example.org/?a=1&amp;b=2">Us</a>`
	for _, c := range []struct{ markup, html, text string }{
		{`O'Neil & "Co" &copy;`, `O'Neil & "Co" &copy;`, `O'Neil & "Co" ©`},
		{link + ", CC BY", link + ", CC BY", "Us, CC BY"},
		{`<A HREF='http://example.org' onclick=alert(1) style="top:0">Us</A>`, `<a href="http://example.org">Us</a>`, "Us"},
		{`a<script>alert(1)</script><img src=x onerror=alert(1)>b`, "ab", "ab"},
		{`<a href="javascript:alert(1)">a</a><a href=" java&#9;script:alert(1)">b</a><a href="/admin">c</a>`, "abc", "abc"},
		{`<b>a</b><br>b`, "a b", "a b"},
		{`1 < 2 &lt;b&gt;`, "1 &lt; 2 &lt;b&gt;", "1 < 2 <b>"},
		{`a <img src=x onerror=alert(1) `, "a", "a"},
	} {
		if html, text := credit.HTML(c.markup), credit.Text(c.markup); html != c.html || text != c.text {
			t.Errorf("%s gave %s and %s", c.markup, html, text)
		}
	}
}
