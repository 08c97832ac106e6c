package pattern

import "github.com/grcfind/grcfind/rules/internal/syntax"

// stepsPerSite is the work that a rule may take for each polynomial of a node or an arc, beyond its own allowance.
const stepsPerSite = 20_000

// sites gives a rule's names the parts of each node or arc that has them all.
func (m *matcher) sites(p *syntax.Pattern, then next) bool {
	for _, g := range m.networks[p.Site.Network] {
		for _, site := range g.Sites(p.Site.Role) {
			m.site = &site
			if m.Budget.Cancelled() || m.parts(p.Site.Parts, 0, then) {
				return true
			}
		}
	}
	return false
}

// parts binds the parts of the site, from an element of the first on.
func (m *matcher) parts(parts []syntax.Part, element int, then next) bool {
	if len(parts) == 0 {
		return then()
	}
	values, index := m.site.Parts[parts[0].Word], m.rule.Names[parts[0].Slot].Index
	if element == len(values) {
		return element > 0 && m.parts(parts[1:], 0, then)
	}
	m.Budget.Spend(-stepsPerSite)
	if index != syntax.None {
		defer func(outer int) { m.at[index] = outer }(m.at[index])
		m.at[index], m.sizes[index] = element, len(values)
	}
	return m.bind(parts[0].Slot, m.Normal(values[element]), func() bool { return m.parts(parts, element+1, then) })
}
