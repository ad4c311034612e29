package reports

import (
	"fmt"

	"moccad/scenarios"
)

// mode picks a mode's runs on the sets of one event, or of all for "". Figures are totals over all the percentages.
func mode(name, event string) runs {
	r := runs{name, scenarios.Where{"cache.mode": name}}
	if event != "" {
		r.where["workload.generate.event"] = event
	}
	return r
}

const (
	thesisSource = "Thesis, section 5.1"
	whyFewGoUp   = "A hit goes to the cloud only when scanning its segment takes longer than the cloud's time plus the download. " +
		"On five instances that is so only for tiny answers from the largest segment; thesis-instances shows faster clouds."
	whyProbesCost = "A probe is charged a scan of its segment, as in the thesis's sections 2.1.2 and 3.3.2, while its experiments took it to be free. " +
		"Scanning a tuple costs about as much time as downloading it, so a small overlap with a large segment is not worth using."
)

var thesisClaims = []claim{
	{
		"respects-limits", thesisSource, "thesis-limit", "MOCCAD-Cache respects the user's limit, and a semantic cache does not", "a few violations against many",
		"The cloud's time for this table was never published, and the profile's 20 s are inferred from this very limit; how many queries pass it is an artefact of that.",
		test{"Holds if MOCCAD-Cache passes the limit on at most a quarter as many queries; direction only if on fewer.", func(e *evidence) (string, Verdict) {
			ours, theirs := e.mean("over_limit", mode("moccad", "").where), e.mean("over_limit", mode("semantic", "").where)
			figure := fmt.Sprintf("%.0f violations against %.0f, with %.0f rejections", ours, theirs, e.mean("rejected", mode("moccad", "").where))
			return figure, verdictOf(theirs > 0 && ours <= slight*theirs, ours < theirs)
		}},
	},
	{
		"exact-equal", thesisSource + ", item 1", "thesis-hits", "On exact hits it is as efficient as a semantic cache", "the same",
		"Each estimate that is not cached costs a round trip.", equivalent(mode("moccad", "exact"), mode("semantic", "exact"), costs...),
	},
	{
		"extended-faster", thesisSource + ", item 2", "thesis-hits", "On extended hits it is faster than a semantic cache", "faster",
		whyFewGoUp, exceeds(mode("semantic", "extended"), mode("moccad", "extended"), 1+noise, scenarios.Time),
	},
	{
		"extended-same-energy", thesisSource + ", item 2", "thesis-hits", "On extended hits its energy is about the same", "globally the same",
		"Scanning draws 162 mA and waiting for the cloud 3.6 mA, so each hit that is sent to the cloud saves nearly all its energy.",
		equivalent(mode("moccad", "extended"), mode("semantic", "extended"), scenarios.Energy),
	},
	{
		"extended-little-more-money", thesisSource + ", item 2", "thesis-hits", "On extended hits it costs a little more money", "a little more",
		whyFewGoUp, slightlyAbove(mode("moccad", "extended"), mode("semantic", "extended"), scenarios.Money),
	},
	{
		"partial-equal", thesisSource + ", item 3", "thesis-hits", "On partial hits it is equivalent to a semantic cache", "equivalent",
		whyProbesCost, equivalent(mode("moccad", "partial"), mode("semantic", "partial"), costs[:2]...),
	},
	{
		"partial-always-split", thesisSource + ", item 3", "thesis-hits", "On a partial hit, splitting the query always beats the cloud", "always", whyProbesCost,
		test{"Holds if at least 95% of partial hits are split; direction only if most are.", func(e *evidence) (string, Verdict) {
			share := e.mean("mobile_percent", mode("moccad", "partial").where.And(allHits))
			return fmt.Sprintf("%.0f%% are split", share), verdictOf(share >= 100*(1-alike), share > 50)
		}},
	},
	{
		"download-is-bottleneck", thesisSource + ", item 3", "thesis-hits", "On partial hits the download is the bottleneck", "the bottleneck",
		"The cloud's 4 s a query are inferred, not published, and the download is modelled at the full 15 Mbps.",
		test{"Holds if downloading takes longer than the cloud's work.", func(e *evidence) (string, Verdict) {
			where := mode("moccad", "partial").where.And(allHits)
			download, cloud := e.mean("transfer_s", where), e.mean("cloud_s", where)
			return fmt.Sprintf("download %.0f s, cloud %.0f s", download, cloud), verdictOf(download > cloud, false)
		}},
	},
	{
		"partial-same-money", thesisSource + ", item 3", "thesis-hits", "On partial hits money is the same with either cache or none", "equivalent",
		"Remainders return fewer rows, and the cloud's time grows with the rows.",
		both(equivalent(mode("moccad", "partial"), mode("none", "partial"), scenarios.Money), equivalent(mode("semantic", "partial"), mode("none", "partial"), scenarios.Money)),
	},
	{
		"globally-faster", thesisSource + ", item 4", "thesis-hits", "Over all kinds of hit it is faster than a semantic cache", "faster",
		whyFewGoUp, exceeds(mode("semantic", ""), mode("moccad", ""), 1+noise, scenarios.Time),
	},
	{
		"globally-dearer", thesisSource + ", item 4", "thesis-hits", "The user pays for that speed in money", "dearer",
		whyFewGoUp, exceeds(mode("moccad", ""), mode("semantic", ""), 1+noise, scenarios.Money),
	},
}

var allHits = scenarios.Where{"workload.generate.percent": "100"}
