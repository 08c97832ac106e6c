// Package principles finds the rows that an expert would take from the physics of a model, by the few principles behind
// such laws. No source here knows a field or a family of models.
//
//   - [Stores]: a rate times a function of the level is the change of a potential.
//   - [Elements]: flow times effort is convex by an element's own law, and the linear rows add such products up.
//   - [Sandwiches]: a factor that is nearly linear is a line and a small error.
//   - [Perspectives]: a convex term whose variables a binary switches off holds in its perspective.
//   - [Chords]: a chord is no longer than its arc.
package principles
