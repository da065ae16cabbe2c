package terminal

import "testing"

func TestLiteralEscapesOnlyWhatMarkdownWouldActOn(t *testing.T) {
	for text, want := range map[string]string{
		"rate_control, QM < B & C": "rate_control, QM < B & C",
		"__init__ *a* `b` c|d":     "\\_\\_init\\_\\_ \\*a\\* \\`b\\` c\\|d",
		`<img> &lt; [a](b) \<p>`:   `\<img> \&lt; \[a\](b) \\\<p>`,
		"two\nlines":               `two\\nlines`,
	} {
		if got := Literal(text); got != want {
			t.Errorf("Literal(%q) = %q, want %q", text, got, want)
		}
	}
}
