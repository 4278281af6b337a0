using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Simulation.Plants;

/// <summary>Plays back recorded states. Nothing is known of the inputs.</summary>
internal sealed class RecordedDrive(FleetLayout layout, RecordingSettings settings) : IPlant
{
    private int step;

    public AgentTable Truth { get; } = new(layout.Agents, layout.States);

    public void Plan(double time, AgentTable inputs, Span<double> reference) => settings.Truth[step].CopyTo(Truth.Values, 0);

    public void Advance(AgentTable? commands) => step++;
}
