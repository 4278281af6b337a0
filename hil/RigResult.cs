using EmbeddedObserver.Hil.Runner;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Scoring;

namespace EmbeddedObserver.Hil;

/// <summary>What came of a scenario.</summary>
/// <param name="Scenario">What was run.</param>
/// <param name="Record">The run with the scenario's own seed, but with the verdicts of all runs.</param>
/// <param name="Timing">Of that run.</param>
/// <param name="MonteCarlo">The figures of every run.</param>
internal sealed record RigResult(Scenario Scenario, RunRecord Record, RunTiming Timing, MonteCarlo MonteCarlo);
