package styles

// respell turns the other spellings of the grammar into the main one, in place.
func respell(root *node) {
	root.get("reencoding", "color", "scale").rename("range1", "range")
	root.get("stroke").take("type")
}

// rename gives a member another key, unless that is taken.
func (n *node) rename(from, to string) {
	if member := n.get(from); member != nil && n.get(to) == nil {
		member.key = to
	}
}
