package figurefile

import "testing"

func TestAPathAsksForAFormatByItsEnding(t *testing.T) {
	for path, want := range map[string]Format{"a.png": Still, "a.b.GIF": Animation, "a.svg": Drawing, "-": Still} {
		if got, err := ForPath(path); got != want || err != nil {
			t.Errorf("%s: got %v, %v", path, got, err)
		}
	}
	if _, err := ForPath("a.jpg"); err == nil || err.Error() != "cannot write a.jpg: a figure is a .png or a .gif or a .svg" {
		t.Errorf("got %v", err)
	}
}
