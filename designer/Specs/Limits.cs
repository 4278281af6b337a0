namespace EmbeddedObserver.Designer.Specs;

/// <summary>The largest problem that is accepted. A spec beyond these is refused as it is read.</summary>
internal static class Limits
{
    /// <summary>Of states, and also of outputs, inputs and disturbances.</summary>
    public const int States = 32;

    public const int Agents = 100_000;

    /// <summary>Of an explicit list; a named topology may have more.</summary>
    public const int Edges = 1_000_000;

    public const int DelaySteps = 50;

    /// <summary>Of the agents that one node of the Kalman observer tracks, itself included.</summary>
    public const int WindowAgents = 64;

    /// <summary>Of all their states together.</summary>
    public const int WindowStates = 128;

    public const int HistorySteps = 1000;

    /// <summary>Of the sample values that one node must have room for, over its window and its history.</summary>
    public const int ValuesInHistory = 400_000;

    public const int Sensors = 16;

    /// <summary>Of one sensor.</summary>
    public const int SamplesPerStep = 100;

    public const int Parameters = 32;

    public const int Landmarks = 1000;

    /// <summary>Of a landmark's number.</summary>
    public const int OtherNumber = 1_000_000;

    /// <summary>Of the name of a design, state, output or input, in characters.</summary>
    public const int NameLength = 100;

    /// <summary>The most agents of so many states that a window may hold.</summary>
    public static int AgentsInWindow(int states) => Math.Min(WindowAgents, WindowStates / states);
}
