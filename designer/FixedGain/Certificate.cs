using System.Text.Json.Serialization;

namespace EmbeddedObserver.Designer.FixedGain;

/// <summary>What holds for the sampled, delayed network as it is deployed.</summary>
internal sealed record Certificate
{
    /// <summary>Proven for every λ from 0 to <see cref="LambdaMax"/>.</summary>
    public required bool Stable { get; init; }

    /// <summary>Never below the largest eigenvalue of the graph's Laplacian.</summary>
    public required double LambdaMax { get; init; }

    /// <summary>Of the error dynamics, at the slowest eigenvalue of the graph.</summary>
    public required double SpectralRadius { get; init; }

    /// <summary>Seconds in which the slowest mode decays to 2%.</summary>
    public required double SettlingTime { get; init; }

    /// <summary>The longest link delay up to which the gains are proven stable on the same interval.</summary>
    public required int DelayMarginSteps { get; init; }

    /// <summary>Whether the search ended at that delay without meeting an unstable one.</summary>
    public bool DelayMarginIsLowerBound { get; init; }

    public required SwitchingClaim Switching { get; init; }

    public required IReadOnlyList<LossCost> Loss { get; init; }

    /// <summary>Present for a small fleet with relative sensing.</summary>
    public OutageClaim? SensorOutage { get; init; }

    /// <summary>Absent from the files of release 0.1.0, so read it through <see cref="FixedGainDesign.SensorClaims"/>.</summary>
    public SensorClaims? Sensors { get; init; }

    /// <summary>The predicted standard deviation of x̂ᵢ − xᵢ.</summary>
    public required AgentDeviations ErrorStd { get; init; }

    /// <summary>
    /// Per output, the predicted root mean square over all edges of the error in C(x̂ᵢ − x̂ⱼ); zero without edges.
    /// </summary>
    public required IReadOnlyList<double> GapErrorStd { get; init; }

    /// <summary>Of every gain that these claims were made for. It reveals an accidental edit, and is no signature.</summary>
    public string GainsChecksum { get; init; } = "";
}

[JsonConverter(typeof(JsonStringEnumConverter<SwitchingVerdict>))]
internal enum SwitchingVerdict
{
    /// <summary>
    /// A common Lyapunov function exists, so the error decays however links come and go in both directions at once.
    /// </summary>
    [JsonStringEnumMemberName("proven")]
    Proven,

    /// <summary>No common quadratic Lyapunov function exists. The network may still be stable under switching.</summary>
    [JsonStringEnumMemberName("none")]
    None,

    /// <summary>None was found, and none was ruled out.</summary>
    [JsonStringEnumMemberName("undecided")]
    Undecided,
}

/// <summary>Stability under arbitrary two-way link switching.</summary>
/// <param name="Verdict">Whether it is proven.</param>
/// <param name="Lyapunov">The P that proves it, on an agent's error and delay line. Gains with K + M = 0 need none.</param>
/// <param name="CostUnconstrained">Under <c>design.require_switching</c>, the cost of the best gains without that demand.</param>
internal sealed record SwitchingClaim(SwitchingVerdict Verdict, Matrix? Lyapunov = null, double? CostUnconstrained = null);

[JsonConverter(typeof(JsonStringEnumConverter<LossMethod>))]
internal enum LossMethod
{
    [JsonStringEnumMemberName("exact")]
    Exact,

    [JsonStringEnumMemberName("simulated")]
    Simulated,

    /// <summary>As if every agent felt the fleet's mean loss noise; for fleets too large to simulate.</summary>
    [JsonStringEnumMemberName("estimated")]
    Estimated,
}

/// <summary>The sampled cost when each message is lost at random, independently in each direction.</summary>
/// <param name="Rate">The probability of a loss.</param>
/// <param name="Method">How the cost was found.</param>
/// <param name="Diverges">Whether the mean square error grows without bound.</param>
/// <param name="Cost">Null when it diverges.</param>
/// <param name="StandardError">Of a simulated cost.</param>
internal sealed record LossCost(double Rate, LossMethod Method, bool Diverges, double? Cost = null, double? StandardError = null);

/// <summary>The error dynamics while any one agent has none of its own sensors, only its links and relative sensors.</summary>
/// <param name="Stable">Whether the error stays bounded however long that lasts.</param>
/// <param name="SpectralRadius">The largest over the choice of agent.</param>
/// <param name="WorstAgent">The agent whose outage gives it.</param>
internal sealed record OutageClaim(bool Stable, double SpectralRadius, int WorstAgent);

/// <summary>A standard deviation per agent and state. A large fleet stores runs of agents that share a row.</summary>
/// <param name="Rows">A column per state. Without runs, a row per agent.</param>
/// <param name="IsEstimate">Whether the values are approximate.</param>
/// <param name="RunStarts">The first agent of each run, ascending from 1; null when each agent is a run of its own.</param>
/// <param name="RunRows">The row of each run, counted from 0.</param>
internal sealed record AgentDeviations(Matrix Rows, bool IsEstimate, int[]? RunStarts = null, int[]? RunRows = null)
{
    /// <summary>Whether <see cref="Of"/> has an answer for every agent of such a fleet.</summary>
    public bool Fits(int agents, int states) => Rows.ColumnCount == states && (RunRows is null
        ? RunStarts is null && Rows.RowCount == agents
        : RunRows.Length == (RunStarts?.Length ?? agents) && Array.TrueForAll(RunRows, row => row >= 0 && row < Rows.RowCount)
            && (RunStarts is null || (RunStarts is [1, ..] && RunStarts.Order().SequenceEqual(RunStarts))));

    /// <summary>A value per state, for an agent numbered from 1.</summary>
    public double[] Of(int agent)
    {
        var run = RunStarts is null ? agent - 1 : Array.BinarySearch(RunStarts, agent);
        return Rows.Row(RunRows?[run < 0 ? ~run - 1 : run] ?? run).ToArray();
    }
}
