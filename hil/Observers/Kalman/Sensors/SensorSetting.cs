using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Observers.Kalman.Sensors;

/// <summary>How one of an agent's sensors works for a time. A figure that is null stays as it was.</summary>
/// <param name="Sensor">Its index in the spec, or that of the inputs.</param>
/// <param name="Agents">Those whose sensor it is.</param>
/// <param name="Window">The steps in which this holds.</param>
internal sealed record SensorSetting(int Sensor, IReadOnlySet<int> Agents, StepWindow Window)
{
    /// <summary>In Hz.</summary>
    public double? Rate { get; init; }

    /// <summary>The least seconds from a sample's time to its arrival.</summary>
    public double? Latency { get; init; }

    /// <summary>Up to so many seconds more, at random.</summary>
    public double? Jitter { get; init; }

    /// <summary>The noise of each output.</summary>
    public double[]? Std { get; init; }

    /// <summary>Whether each sample says what that noise is.</summary>
    public bool? ReportsStd { get; init; }

    /// <summary>The greatest distance at which it sees anything.</summary>
    public double? Range { get; init; }

    /// <summary>The whole angle, about the agent's heading, in which it does.</summary>
    public double? FieldOfView { get; init; }

    /// <summary>Of the things in sight it measures only so many, the nearest.</summary>
    public int? Nearest { get; init; }

    /// <summary>Whether a sample says which agent or landmark it is of.</summary>
    public bool? NamesTarget { get; init; }

    /// <summary>This with the figures that a later table gives.</summary>
    public SensorSetting ChangedBy(SensorSetting later) => this with
    {
        Rate = later.Rate ?? Rate,
        Latency = later.Latency ?? Latency,
        Jitter = later.Jitter ?? Jitter,
        Std = later.Std ?? Std,
        ReportsStd = later.ReportsStd ?? ReportsStd,
        Range = later.Range ?? Range,
        FieldOfView = later.FieldOfView ?? FieldOfView,
        Nearest = later.Nearest ?? Nearest,
        NamesTarget = later.NamesTarget ?? NamesTarget,
    };
}

/// <summary>A scenario's [[sensor]] tables, of which a later one overrides an earlier one.</summary>
internal sealed record NamedSensors(IReadOnlyList<SensorSetting> Tables) : SensorSettings;
