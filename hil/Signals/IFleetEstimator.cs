namespace EmbeddedObserver.Hil.Signals;

/// <summary>
/// Estimates every agent's state, one step after another: the generated observers, or a filter to compare them with.
/// </summary>
internal interface IFleetEstimator
{
    /// <summary>What tables and legends call the filter that has every sample at once.</summary>
    const string Centralized = "centralized Kalman";

    /// <summary>As a reader sees it in a table or a legend, in lower case: "uncoupled Kalman".</summary>
    string Name { get; }

    /// <summary>x̂ of the last step; NaN for an agent without an estimate.</summary>
    AgentTable Estimates { get; }
}
