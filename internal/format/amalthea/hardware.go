package amalthea

import (
	"cmp"
	"math/big"
)

// core is a ProcessingUnit, or before version 0.9 a Core.
type core struct {
	name       string
	definition *element // or nil
	hertz      *big.Rat
	// perCycle is the number of instructions, or nil.
	perCycle      *big.Rat
	isAccelerator bool
}

// instructions is the category of features whose value is the instructions per cycle.
const instructions = "Instructions"

// findCores indexes the hardware, at any depth.
func (r *reader) findCores(parts []*element) {
	for _, e := range parts {
		switch class := classOf(e); {
		case e.Name == "cores", class == "ProcessingUnit":
			r.units.add(e)
		case e.Name == "coreTypes", class == "ProcessingUnitDefinition":
			r.unitTypes.add(e)
		case e.Name == "quartzes", class == "FrequencyDomain":
			r.clocks.add(e)
		case e.Name == "featureCategories":
			r.addFeatures(e)
		}
		r.findCores(e.Children)
	}
}

// addFeatures indexes features as references spell them: "Instructions/IPC_1".
func (r *reader) addFeatures(category *element) {
	name := nameOf(category)
	for _, feature := range category.All("features") {
		r.steps += len(name) / bytesPerStep
		if !r.visit(feature) {
			return
		}
		r.features.addAs(name+"/"+nameOf(feature), feature)
		r.isInstructions[feature] = name == instructions
	}
}

// coreOf reads a unit when a task first needs it. Nil is the one core of a model without hardware.
func (r *reader) coreOf(unit *element) *core {
	if c := r.cores[unit]; c != nil {
		return c
	}
	c := &core{}
	r.cores[unit] = c
	if unit != nil {
		r.readUnit(unit, c)
	}
	switch {
	case c.hertz == nil && r.Clock == nil:
		r.fail(cmp.Or(unit, r.root), "the model gives no clock for the core of %.60q; add one, "+
			"or give it with ReadOptions.CPUClock, such as 200MHz", r.processName)
	case c.hertz != nil && r.Clock != nil && c.hertz.Cmp(r.Clock) != 0:
		r.fail(unit, "the core %.60q has a clock that is not ReadOptions.CPUClock; leave that out", c.name)
	}
	c.hertz = cmp.Or(c.hertz, r.Clock, big.NewRat(1, 1)) // The last is for after a fault.
	return c
}

func (r *reader) readUnit(unit *element, c *core) {
	c.name = nameOf(unit)
	if c.name == "" || len(r.units.byKey[c.name]) > 1 {
		r.fail(unit, "the core %.60q has no name of its own; give it one", c.name)
	}
	r.on = c.name
	r.only(unit, "definition frequencyDomain powerDomain ports accessElements caches "+
		"coreType prescaler lockstepGroup quartzes memories networks components")
	c.hertz = r.clockOf(unit)
	c.definition = r.definitionOf(unit)
	if c.definition == nil {
		return
	}
	r.only(c.definition, "puType features classifiers bitWidth instructionsPerCycle")
	c.isAccelerator = isAccelerator(c.definition)
	c.perCycle = r.number(c.definition, "instructionsPerCycle")
	for _, feature := range r.follow(c.definition, "features", &r.features) {
		if r.isInstructions[feature] {
			c.perCycle = r.number(feature, "value")
		}
	}
}

// definitionOf returns nil for a unit without a type.
func (r *reader) definitionOf(unit *element) *element {
	return cmp.Or(r.followOptional(unit, "definition", &r.unitTypes), r.followOptional(unit, "coreType", &r.unitTypes))
}

func isAccelerator(definition *element) bool {
	return definition != nil && !among(definition.Attribute("puType"), " CPU _undefined_")
}

// findCPUs leaves the faults of a unit until a task needs it.
func (r *reader) findCPUs() {
	fault := r.fault
	for _, unit := range r.units.elements {
		if !isAccelerator(r.definitionOf(unit)) {
			r.cpus = append(r.cpus, unit)
		}
		if r.steps <= maxSteps {
			r.fault = fault
		}
	}
}

// compareCores looks for two on which some task would take different times.
func (r *reader) compareCores() {
	var first *core
	for _, unit := range r.cpus {
		if r.cores[unit] == nil && !r.ComparesAllCores {
			continue
		}
		c := r.coreOf(unit)
		first = cmp.Or(first, c)
		isSameType := c.definition == first.definition || !r.hasTypedTicks && c.rate().Cmp(first.rate()) == 0
		if !isSameType || c.hertz.Cmp(first.hertz) != 0 {
			r.model.UnlikeCores = []string{first.name, c.name}
			return
		}
	}
}

// rate returns the instructions per cycle, or zero.
func (c *core) rate() *big.Rat { return cmp.Or(c.perCycle, new(big.Rat)) }

// clockOf returns nil for a unit without a clock.
func (r *reader) clockOf(unit *element) *big.Rat {
	if domain := r.followOptional(unit, "frequencyDomain", &r.clocks); domain != nil {
		r.only(domain, "defaultValue")
		frequency := r.child(domain, "defaultValue")
		if frequency == nil {
			return nil
		}
		return r.hertz(frequency, frequency.Attribute("value"), frequency.Attribute("unit"))
	}

	prescaler := r.child(unit, "prescaler")
	if prescaler == nil {
		return nil
	}
	quartz := r.followOne(prescaler, "quartz", &r.clocks)
	r.only(quartz, "frequency type")
	digits, symbol := quartz.Attribute("frequency"), ""
	if frequency := r.child(quartz, "frequency"); frequency != nil {
		digits, symbol = frequency.Attribute("value"), frequency.Attribute("unit")
	}
	hertz := r.hertz(quartz, digits, cmp.Or(symbol, "Hz")) // It had no other unit at first.
	ratio := r.number(prescaler, "clockRatio")
	if hertz == nil || ratio.Sign() == 0 {
		return nil // Zero is the ratio that was never set.
	}
	return hertz.Mul(hertz, ratio)
}
