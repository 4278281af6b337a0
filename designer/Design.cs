using EmbeddedObserver.Files;

namespace EmbeddedObserver.Designer;

/// <summary>
/// The observer for a fleet, with the spec it came from and what is proven or predicted of it. It does not change, and may be
/// shared between threads. <see cref="ToJson"/> gives every figure.
/// </summary>
public sealed record Design
{
    internal Design(ObserverDesign observer) => Observer = observer;

    /// <summary>The name in the spec.</summary>
    public string Name => Observer.Fleet.Name;

    /// <summary>The number of agents, which are numbered from 1.</summary>
    public int Agents => Observer.Fleet.Graph.Agents;

    /// <summary>
    /// The predicted steady-state mean square error of the sampled observers, summed over all states and agents. For the
    /// method <c>kalman</c>, this and the other costs are infinite where an error has no bound, and NaN where there is no
    /// prediction.
    /// </summary>
    public double Cost => Observer.Cost;

    /// <summary>The same for a Kalman filter on each agent alone.</summary>
    public double CostUncoupled => Observer.CostUncoupled;

    /// <summary>The same for one Kalman filter that has every measurement of the fleet.</summary>
    public double CostCentralized => Observer.CostCentralized;

    /// <summary>What the spec says that its author probably did not mean, each with its file and line.</summary>
    public IReadOnlyList<string> Warnings => Observer.Fleet.Warnings;

    internal ObserverDesign Observer { get; }

    /// <summary>Reads a design file, or reads a spec in TOML or JSON and designs it.</summary>
    /// <exception cref="InputException">The file cannot be used.</exception>
    /// <exception cref="DesignException">No stable design meets the spec.</exception>
    public static Design Load(string path) => ObserverDesign.Load(path);

    /// <summary>As <see cref="Load"/>, from the text of such a file.</summary>
    public static Design Parse(string text) => ObserverDesign.Parse(InputFile.Normalised(text), "fleet");

    /// <summary>The text of the design file.</summary>
    public string ToJson() => Observer.ToJson();

    /// <summary>Writes the design file, whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => Observer.Save(path);

    /// <summary>Checks every claim again from the gains, as <c>eobs verify</c> does.</summary>
    /// <returns>What is wrong, in words; empty when every claim holds.</returns>
    /// <exception cref="DesignException">The spec in the file was edited into one that has no design.</exception>
    public IReadOnlyList<string> Verify() =>
        [.. Observer.Verify().Where(finding => finding.Fault is not null)
            .Select(finding => $"{finding.Claim}: {finding.Fault}")];
}
