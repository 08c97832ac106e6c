package discovery

import (
	"github.com/grcfind/grcfind/discovery/internal/cancel"
	"github.com/grcfind/grcfind/discovery/internal/closure"
	"github.com/grcfind/grcfind/discovery/internal/composite"
	"github.com/grcfind/grcfind/discovery/internal/laws"
	"github.com/grcfind/grcfind/discovery/internal/principles"
	"github.com/grcfind/grcfind/discovery/internal/products"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/discovery/internal/tracking"
	"github.com/grcfind/grcfind/internal/plugin"
)

// sources propose rows without the relaxation. A row is listed under the first that finds it.
var sources = plugin.NewTable("source", []plugin.Plugin[proposal.Source]{
	{
		Name: "cases", Run: reasonByCases,
		Doc: "Derives the rows that hold in every case of a disjunction, for the later sources too.",
	},
	{
		Name: "sandwiches", Run: principles.Sandwiches,
		Doc: "Encloses nearly linear factors between two lines, for the later sources too.",
	},
	{Name: "networks", Doc: "Recognises the model's networks, for the later sources.", Run: findNetworks},
	{
		Name: "pipe-laws", Run: laws.Pipes,
		Doc: "Balances the power that a network of pipes dissipates, and bounds its flows.",
	},
	{
		Name: "water-laws", Run: laws.Mixtures,
		Doc: "Balances concave functions of the concentrations over a water network.",
	},
	{Name: "rule-files", Doc: "Matches the built-in rule files and the user's.", Run: proposal.MatchRuleFiles},
	{
		Name: "closure", Run: closure.Find,
		Doc: "Finds the relations among the model's terms that its linear equalities imply.",
	},
	{Name: "quotients", Doc: "Divides rows by a common factor that cannot be zero.", Run: products.Quotients},
	{Name: "jabr-form", Doc: "Adds Jabr's second-order cone form of AC power flow.", Run: composite.PowerFlow},
	{
		Name: "heat-laws", Run: laws.Exchangers,
		Doc: "Balances the driving force that a network of heat exchangers uses up, and sets it against their area.",
	},
	{
		Name: "stores", Run: principles.Stores,
		Doc: "Turns a rate times a function of a level into the change of a potential.",
	},
	{Name: "cancellation", Doc: "Adds up equalities times factors so that all new products cancel.", Run: cancel.Find},
	{
		Name: "duality", Run: principles.Elements,
		Doc: "Adds up flow times effort over the elements, and bounds each by its law.",
	},
	{Name: "tracking", Doc: "Follows each source through tanks over time.", Run: tracking.Find},
	{Name: "chords", Doc: "Bounds how far a point on a circle moves by how far its angle may.", Run: principles.Chords},
	{
		Name: "switched-terms", Run: principles.Perspectives,
		Doc: "Adds the perspectives of the convex terms that binaries switch off.",
	},
}...)
