namespace EmbeddedObserver.Runtime.Observers;

/// <summary>What became of one sensor's samples since the reset. The counts wrap at 2³².</summary>
public readonly record struct SensorHealth
{
    /// <summary>Samples that corrected the estimate.</summary>
    public uint Used { get; init; }

    /// <summary>Samples that the gate rejected, or that came while the sensor was isolated.</summary>
    public uint Gated { get; init; }

    /// <summary>Samples without <c>other</c> that fitted nothing, or more than one agent or landmark.</summary>
    public uint Unassociated { get; init; }

    /// <summary>Samples older than the history.</summary>
    public uint TooLate { get; init; }

    /// <summary>Samples without a finite value, or at which the formulas have none, as at a range of zero.</summary>
    public uint NotFinite { get; init; }

    /// <summary>Samples that had been taken before.</summary>
    public uint Duplicates { get; init; }

    /// <summary>Samples for which there was no room, in the history or in a message.</summary>
    public uint Overflows { get; init; }

    /// <summary>
    /// Samples of an agent that is not tracked, or whose nonlinear motion is unknown since its inputs are lost.
    /// </summary>
    public uint UnknownOthers { get; init; }

    /// <summary>The times that the gate gave way to this sensor, since too few others contradicted it.</summary>
    public uint Recoveries { get; init; }

    /// <summary>Whether the sensor is left out, for at least one of the things that it sees, until it agrees again.</summary>
    public bool IsIsolated { get; init; }
}

/// <summary>What became of one tracked agent's messages since it joined the window. The counts wrap at 2³².</summary>
public readonly record struct NeighbourHealth
{
    /// <summary>Messages that were accepted.</summary>
    public uint Messages { get; init; }

    /// <summary>Messages that broke the format.</summary>
    public uint Malformed { get; init; }

    /// <summary>Its estimates that were fused at the rim.</summary>
    public uint Fused { get; init; }

    /// <summary>The steps since its newest message was written; since the reset if none has come.</summary>
    public uint SilentSteps { get; init; }

    /// <summary>Whether all its sensors that give samples are isolated. Its inputs and estimates are then left out too.</summary>
    public bool IsIsolated { get; init; }
}

/// <summary>
/// One output of a sample less its prediction. In a sample that is used, each output's prediction has the outputs before it
/// taken in, so the innovations are independent and their densities multiply to the likelihood.
/// </summary>
/// <param name="Agent">The agent that took the sample.</param>
/// <param name="Sensor">The sensor's index in the spec.</param>
/// <param name="Output">The output's index in the sensor.</param>
/// <param name="Other">The agent or landmark that the sample is of, or 0.</param>
/// <param name="Step">The step in which the sample was taken.</param>
/// <param name="Value">The innovation.</param>
/// <param name="Variance">Its predicted variance, with the sensor's noise.</param>
/// <param name="IsUsed">False if the sample was rejected.</param>
public readonly record struct Innovation(
    int Agent, int Sensor, int Output, int Other, long Step, double Value, double Variance, bool IsUsed);
