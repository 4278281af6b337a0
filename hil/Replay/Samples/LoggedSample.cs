using EmbeddedObserver.Hil.Observers.Kalman;

namespace EmbeddedObserver.Hil.Replay.Samples;

/// <summary>A sample, an input or a truth as a log has it.</summary>
/// <param name="Header">Whose it is, of what, and of when.</param>
/// <param name="Values">NaN where one is missing; empty for a row that only shows that the log goes on.</param>
internal sealed record LoggedSample(SampleHeader Header, double[] Values)
{
    /// <summary>Empty unless it brings its own accuracy.</summary>
    public double[] Std { get; init; } = [];

    /// <summary>When its own node had it; never before its time.</summary>
    public double Arrival { get; init; } = Header.Time;

    /// <summary>Its row's number in a table that has arrivals, whose order within a step is kept; otherwise 0.</summary>
    public long Place { get; init; }

    public double Time => Header.Time;

    public bool IsEmpty => Values.Length == 0;

    /// <summary>Whether the log tells its arrival from its time.</summary>
    public bool HasOwnArrival => Arrival > Time;

    /// <param name="time">The row's.</param>
    /// <param name="agent">The agent that the row shows to be present; 0 for none.</param>
    public static LoggedSample Empty(double time, int agent = 0) => new(new SampleHeader(agent, 0, 0, time), []);
}
