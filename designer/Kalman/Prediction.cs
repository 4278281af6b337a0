using System.Text.Json.Serialization;

namespace EmbeddedObserver.Designer.Kalman;

/// <summary>
/// What the designer can say of a Kalman observer's errors. A deviation is the RMS over time in the steady state. It is infinite
/// where no sensor bounds the error, and NaN for a relative output on an agent that sees no other.
/// </summary>
internal sealed record Prediction
{
    /// <summary>
    /// The columns of every row of deviations: the states, then the outputs of the sensors that see other agents.
    /// </summary>
    public required IReadOnlyList<string> Quantities { get; init; }

    public required IReadOnlyList<UnseenState> Unseen { get; init; }

    /// <summary>Why there are no figures, where there are none.</summary>
    public string? NotPredicted { get; init; }

    /// <summary>Each node's filter over its window, at the stated rates, latencies, message period and delay.</summary>
    public FleetErrors? Nodes { get; init; }

    /// <summary>Each agent with its own sensors alone. A relative output is then formed from two agents' estimates.</summary>
    public FleetErrors? Alone { get; init; }

    /// <summary>One filter that has every sample of the fleet without latency; null for a fleet that is too large.</summary>
    public FleetErrors? Centralized { get; init; }

    /// <summary>The method <c>tuned</c>, where it can honour the spec.</summary>
    public FleetErrors? FixedGains { get; init; }

    /// <summary>Why fixed gains are not compared, where they are not.</summary>
    public string? NoFixedGains { get; init; }

    /// <summary>This design's window and some others, from the smallest.</summary>
    public IReadOnlyList<WindowChoice> Windows { get; init; } = [];
}

/// <param name="Cost">The mean square error, summed over all states and agents.</param>
/// <param name="Std">Of each quantity, the RMS over the agents.</param>
/// <param name="IsEstimate">Whether the fleet's figures come from a sample of its agents.</param>
/// <param name="Agents">Empty where only the fleet's figures are known.</param>
internal sealed record FleetErrors(double Cost, IReadOnlyList<double> Std, bool IsEstimate, IReadOnlyList<AgentErrors> Agents)
{
    /// <summary>Null for an agent that was not worked out.</summary>
    public IReadOnlyList<double>? Of(int agent) =>
        Agents.FirstOrDefault(row => row.Ranges.Any(range => range[0] <= agent && agent <= range[1]))?.Std;
}

/// <summary>The deviations of agents that are placed and equipped alike.</summary>
/// <param name="Ranges">Pairs of a first and a last agent.</param>
/// <param name="Std">Of each quantity.</param>
internal sealed record AgentErrors(IReadOnlyList<int[]> Ranges, IReadOnlyList<double> Std)
{
    [JsonIgnore]
    public IEnumerable<int> Members => Ranges.SelectMany(range => Enumerable.Range(range[0], range[1] - range[0] + 1));
}

/// <summary>What a window of another size would gain and cost.</summary>
/// <param name="Setting">As a spec has it, such as <c>reach = 2</c>.</param>
/// <param name="IsChosen">Whether it is this design's.</param>
/// <param name="Agents">In the largest window.</param>
/// <param name="RelativeWork">The arithmetic of a step in the largest window, over this design's.</param>
/// <param name="Errors">The fleet's figures.</param>
internal sealed record WindowChoice(string Setting, bool IsChosen, int Agents, double RelativeWork, FleetErrors Errors);

/// <summary>A state that no sensor of the fleet can tell.</summary>
internal sealed record UnseenState(string State, string Cause);
