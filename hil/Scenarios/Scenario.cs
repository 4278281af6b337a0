using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>
/// A checked description of one test: what moves, what goes wrong, what is under test and what is expected of it.
/// </summary>
internal sealed record Scenario
{
    public required string Name { get; init; }

    /// <summary>Every file that the scenario reads, itself first.</summary>
    public required IReadOnlyList<string> Files { get; init; }

    public required ObserverDesign Design { get; init; }

    public required FleetLayout Layout { get; init; }

    public required long Steps { get; init; }

    /// <summary>The steps at the start that error statistics leave out.</summary>
    public required long WarmUpSteps { get; init; }

    public required int Seed { get; init; }

    public required PlantSettings Plant { get; init; }

    public required LeaderProfile Leader { get; init; }

    public required SensorSettings Sensors { get; init; }

    public required IReadOnlyList<Fault> Faults { get; init; }

    /// <summary>When agent 1 is part of the fleet, then agent 2, and so on.</summary>
    public required IReadOnlyList<Membership> Members { get; init; }

    /// <summary>The device of agent 1, then of agent 2, and so on.</summary>
    public required IReadOnlyList<DeviceSettings> Devices { get; init; }

    public required RigSettings Rig { get; init; }

    public required IReadOnlyList<Expectation> Expectations { get; init; }

    public double SampleTime => Layout.Spec.SampleTime;

    /// <summary>Whether the devices' commands drive the plant.</summary>
    public bool ClosedLoop => Layout.Controller is not null;

    /// <summary>Whether the run needs no port, broker or process.</summary>
    public bool InMemory => Devices.All(device => device.Kind == DeviceKind.Memory);

    /// <summary>Rounded to the nanosecond, so that step 3 of 0.1 s prints as 0.3.</summary>
    public double TimeOf(long step) => Math.Round(step * SampleTime, 9);

    /// <summary>The same test with one kind of device for every agent. In memory there are no deadlines to judge.</summary>
    public Scenario On(DeviceKind kind) => this with
    {
        Devices = [.. Enumerable.Repeat(new DeviceSettings(kind), Devices.Count)],
        Expectations = [.. Expectations.Where(bound => kind != DeviceKind.Memory || bound.Measure != Measure.MissedDeadlines)],
    };
}

/// <summary>The steps from <paramref name="First"/> up to, and not including, <paramref name="End"/>.</summary>
internal readonly record struct StepWindow(long First, long End)
{
    public bool Contains(long step) => step >= First && step < End;
}

internal enum Pacing
{
    /// <summary>A step starts as soon as every device has answered the one before.</summary>
    Lockstep,

    /// <summary>A step starts every sample time on the wall clock, answered or not.</summary>
    RealTime,
}

/// <summary>How the rig paces, waits and writes.</summary>
/// <param name="Pacing">When a step starts.</param>
/// <param name="Deadline">For how many seconds after its sample a device's answer is in time.</param>
/// <param name="Timeout">The seconds of silence after which a device fails the run.</param>
/// <param name="TraceAgents">The agents in the CSV traces.</param>
/// <param name="TraceEvery">The steps from one row of the traces to the next.</param>
internal sealed record RigSettings(
    Pacing Pacing, double Deadline, double Timeout, IReadOnlyList<int> TraceAgents, int TraceEvery);
