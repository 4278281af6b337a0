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

    /// <summary>The covariance of each estimate, n × n by rows; null for an estimator that gives none.</summary>
    AgentTable? Covariances => null;

    /// <summary>What an agent takes another's state to be; NaN if it does not know. It holds until the next call.</summary>
    ReadOnlySpan<double> EstimateBy(int agent, int other) => Estimates[other];
}
