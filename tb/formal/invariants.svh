// What makes the properties inductive. This is the only file that knows the core's insides.
// Invariants are proven with the properties, so a wrong one fails the proof and cannot weaken it.

`PROBE(core_sync, "u_sync.stages_q")
`PROBE(core_was_good, "u_input.was_good_q")
`PROBE(core_away, "u_input.u_away.g_counter.number_q")
`PROBE(core_zone, "g_sense.u_sense.zone_q")
`PROBE(core_differing, "g_sense.u_sense.u_filter.g_counter.number_q")
`PROBE(core_open, "g_contact.u_contact.open_q")
`PROBE(core_poor, "g_contact.u_contact.poor_o")
`PROBE(core_newer, "g_contact.u_contact.newer_q")
`PROBE(core_older, "g_contact.u_contact.older_q")
`PROBE(core_memory, "u_sequencer.memory_q")
`PROBE(core_stage, "u_stage_timers.u_stage.g_counter.number_q")
`PROBE(core_safety, "u_safety_timers.g_shared.u_timer.g_counter.number_q")
`PROBE(core_filter, "u_stage_timers.u_filter.g_counter.number_q")
`PROBE(core_dwell, "u_power_path.u_dwell.g_counter.number_q")
`PROBE(core_blink, "u_indicator.u_blink.g_counter.number_q")

// How a timer holds a count: it is one ahead, and beyond the mark only "reached" matters.
function automatic logic holds(input logic [31:0] timer, count, mark);
  holds = count < mark ? timer == count + 1 : count == mark && timer >= mark;
endfunction

`INVARIANT(sync, 1, core_sync == {synced, sampled})
`INVARIANT(never_good, !core_was_good, lost)
`INVARIANT(away, core_was_good && part::InputLossTicks != 0, holds(core_away, away, part::InputLossTicks + 1))
`INVARIANT(zone, Senses, core_zone == zone)
`INVARIANT(differing, Senses && ticked, holds(core_differing, differing, part::SenseFilterTicks + 1))
`INVARIANT(contact, Watches, core_open == is_open && core_poor == poor && core_newer == newer && core_older == older)
`INVARIANT(sequencer, 1, core_memory[5:0] == {dropped, latched, phase})
`INVARIANT(spent, length_of(phase) != 0, holds(core_stage, spent, length_of(phase)))
`INVARIANT(floated, part::FloatTicks != 0 && is_bulk(phase), holds(core_stage, floated, part::FloatTicks))
`INVARIANT(safety, timeout_in(phase) != 0, holds(core_safety, safety, timeout_in(phase)))
`INVARIANT(lasted, is_cc_cv(phase) || is_full(phase), core_filter == lasted + 1)
`INVARIANT(dwell, part::FetDwellTicks != 0 && fet_on, holds(core_dwell, fet_age, part::FetDwellTicks))
`INVARIANT(blink, part::BlinkPeriodTicks != 0 && ticked, holds(core_blink, next_position, part::BlinkPeriodTicks))

// These are about the reference alone.
`INVARIANT(no_tick_yet, !ticked, {saw, synced, sampled} == 0 && !core_was_good && !latched_q)
`INVARIANT(in_order, 1, in_order(sampled) && in_order(synced) && in_order(saw))
`INVARIANT(zone_is_known, 1, Senses ? zone == Inside || zone == Outside || zone == UnpoweredZone : zone == Inside)
`INVARIANT(zone_is_due, zone == Inside, reading_bad <= differing)
`INVARIANT(differing_is_short, 1, differing <= part::SenseFilterTicks)
`INVARIANT(phase_is_legal, 1, Has[phase])
`INVARIANT(strap_is_legal, 1, Has[Hold] ? strap <= StrapOpen : strap == StrapGround)
`INVARIANT(raised_by_a_drop, raised, dropped)
`INVARIANT(overdriven_sags, 1, overdriven <= lasted + 1)
