package conf

import "testing"

func TestOverridesEqualTheFile(t *testing.T) {
	want, err := load("{ring: {slots: 12}, upper: {busy: 1}, grain: [10us, 90us], rings: [{busy: 2}], name: 'a: #b'}")
	equal(t, err, nil)
	for _, grain := range []string{"grain=[10us,90us]", "grain=10us,90us", " Grain = 10 µs, 90 µs"} {
		got, err := load("{ring: {slots: 1}, rings: [{}]}", "RING.slots=12", "upper.busy=1", "rings[0].busy=2", "name=a: #b", grain)
		equal(t, err, nil)
		equal(t, got, want)
	}
}

func TestErrorsNameTheOverride(t *testing.T) {
	for override, want := range map[string]string{
		"ring.slots=0":     "--set: ring.slots: must be at least 1",
		"ring.busy=9":      "--set: ring.busy: exceeds the slots",
		"rnig.slots=1":     `--set: rnig: unknown key; did you mean "ring"?`,
		"grain=[1us, 2]":   "--set: grain[1]: …needs a unit",
		"grain=[1us":       "--set: grain: not valid YAML",
		"procs=":           "--set: procs: has no value",
		"ring..slots=1":    "is not a key",
		"ring.slots.max=1": `ring.slots is the single value "2", so it has no key max`,
		"sizes.1=1":        "sizes is a list with no item 1",
		"tags[0]=a":        "no list to index",
	} {
		_, err := load("ring: {slots: 2}\nsizes: [1]", override)
		refused(t, err, want)
	}
}

func TestStudyLevelsKeepTheirLines(t *testing.T) {
	s := parse(t, "factors:\n  ring.slots:\n  - 1\n  - 0")
	factors, _ := s.Child("Factors")
	equal(t, factors.Keys(), []string{"ring.slots"})
	levels, _ := s.List("factors.ring.slots")
	s.Delete("factors")
	equal(t, s.SetValue("ring.slots", levels[1]), nil)
	refused(t, s.Decode(new(settings)), "f:4: factors.ring.slots[1]: must be at least 1")
}

func TestCloneMergeAndDelete(t *testing.T) {
	base, over := parse(t, "{a: 1, b: {c: 2, d: [3, 4]}, e: 5}"), parse(t, "\n{B: {d: [6]}, f: {g: 7}}")
	s := base.Clone()
	s.Merge(over)
	s.Delete("a")
	s.Delete("b.c")
	s.Delete("absent.key")
	s.SetChild("h", New("code"))
	equal(t, s.Set("f.g", "8", "--set"), nil)
	equal(t, s.asValue().String(), "{b: {d: [6]}, e: 5, f: {g: 8}, h: {}}")
	equal(t, base.asValue().String(), "{a: 1, b: {c: 2, d: [3, 4]}, e: 5}")
	equal(t, over.asValue().String(), "{B: {d: [6]}, f: {g: 7}}")
	e, _ := s.Scalar("e")
	_, sectionIsScalar := s.Scalar("b")
	equal(t, []any{e, sectionIsScalar, s.Has("a"), s.Has("b.d")}, []any{"5", false, false, true})
	refused(t, s.Errorf("b.d", "odd"), "f:2: B.d: odd")
}

func TestANilSectionIsEmpty(t *testing.T) {
	var s *Section
	got := defaults()
	equal(t, s.Decode(&got), nil)
	equal(t, got, defaults())
	equal(t, s.Clone().Has("a"), false)
}

func TestCheckFormat(t *testing.T) {
	for _, text := range []string{"procs: 1", "format: 1", "Format: 2"} {
		s := parse(t, text)
		equal(t, s.CheckFormat(2), nil)
		equal(t, s.Clone().Decode(new(settings)), nil)
	}
	refused(t, parse(t, "format: 3").CheckFormat(2), "f:1: format: …install a newer twemu")
	refused(t, parse(t, "format: json").CheckFormat(2), "must be the version")
}

func TestSuggest(t *testing.T) {
	for word, want := range map[string]string{
		"KSR": "ksr2", "mirinet": "myrinet", "seqeunt": "sequent", "myri": "myrinet", "wt": "tw", "cray": "", "": "",
	} {
		equal(t, Suggest(word, []string{"ksr2", "sequent", "myrinet", "tw"}), want)
	}
}
