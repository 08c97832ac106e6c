package network

import (
	"context"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/view"
)

// Recogniser returns the networks of one sort. When the context ends, it returns those that it has.
type Recogniser = func(context.Context, *view.View) []*Graph

var recognisers = plugin.NewTable("network", []plugin.Plugin[Recogniser]{
	{Name: "power-flow", Doc: "Finds the buses and lines of an AC grid.", Run: findGrid},
	{Name: "pooling", Doc: "Finds pools whose sources have fixed qualities.", Run: findPools},
	{Name: "splitters", Doc: "Finds flows that are each multiplied by the same factors.", Run: findSplitters},
	{Name: "mixtures", Doc: "Finds mixers, pools, units and splitters that carry components.", Run: findMixing},
	{Name: "pipes", Doc: "Finds flows that run down a drop in potential.", Run: findPipes},
	{Name: "stations", Doc: "Finds units that work side by side, and may each be off.", Run: findStations},
	{Name: "exchangers", Doc: "Finds hot and cold streams, and the exchangers between them.", Run: findExchangers},
}...)

// Networks holds a model's graphs, by the name of their recogniser.
type Networks map[string][]*Graph

// Names lists the recognisers.
func Names() (names []string) {
	for _, r := range recognisers.Enabled(context.Background()) {
		names = append(names, r.Name)
	}
	return names
}

// Find runs the recognisers that the context does not switch off.
func Find(ctx context.Context, v *view.View) Networks {
	networks, respelt := Networks{}, v.Respelt(ctx)
	for _, r := range recognisers.Enabled(ctx) {
		start, failures := r.Start(), v.Failures
		networks[r.Name] = r.Run(ctx, respelt)
		r.Stop(start, len(networks[r.Name]))
		r.AddFailures(v.Failures - failures)
	}
	return networks
}
