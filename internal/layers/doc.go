// Package layers holds no code. Its tests keep the shape of the whole module: which
// package may import which, and what another module can do with it.
// docs/development.md has the map.
package layers
