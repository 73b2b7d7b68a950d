package tokenize

import "strings"

// abbreviations are those of a language that a treebank is too small to show. Training stores them in the model.
type abbreviations struct {
	titles    string // something always follows them
	others    string
	alsoWords string
}

var abbreviationsOf = map[string]abbreviations{
	"en": {
		titles: `mr mrs ms messrs mme mlle dr drs prof profs rev revd fr msgr hon pres gov sen sens reps supt insp det
			lt col maj capt cpt cmdr cdr adm brig sgt cpl pvt pfc atty amb mt mts vs cf viz e.g i.e`,
		others: `approx appt apt assn assoc asst attn ave bldg blvd bros ca ch chap co corp ct dept dist div eds
			encl eq eqn eqs esp esq est etc excl ext ft govt hr hrs hwy ibid inc incl inst intl jr lb lbs ln ltd
			mfg mgr misc mins mo mos natl nos oz para pg pkg pl pls pp pt pts qt qty rd ref refs resp rm rte sq sr st ste tbsp
			tel tsp univ vol vols wk wks wt yd yds yr yrs avg abbr figs secs
			jan feb apr jun jul aug sep sept oct nov dec mon tue tues thu thur thurs fri
			ala ariz calif colo conn fla kan mich minn mont neb nev okla tenn tex wis wyo
			a.m p.m u.s u.k u.n u.s.a d.c ph.d m.d b.a m.a b.sc m.sc b.c a.d n.b p.s p.o a.k.a`,
		alsoWords: `no art fig sec min max gen rep mar sat sun wed mass miss wash ill al op ed`,
	},
	"fr": {
		titles:    `mm mme mlle dr pr cf`,
		others:    `av bd chap env etc ex janv févr juil oct nov déc pp réf tél`,
		alsoWords: `art vol fig sept`,
	},
}

// addTo marks each abbreviation in entries, with and without its full stop.
func (a abbreviations) addTo(entries map[uint32]entry) {
	mark := func(list string, flags entry) {
		for form := range strings.FieldsSeq(list) {
			entries[wordKey(form)] |= flags
			entries[wordKey(form+".")] |= flags
		}
	}
	mark(a.titles, abbreviation|title)
	mark(a.others, abbreviation)
	mark(a.alsoWords, abbreviation|alsoWord)
}
