using EmbeddedObserver.Designer.Designs;
using EmbeddedObserver.Designer.Files;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer;

/// <summary>
/// The gains for a fleet, with the spec they came from and what has been proven about them. It does not change, and may be shared
/// between threads. <see cref="ToJson"/> gives every figure.
/// </summary>
public sealed record Design
{
    internal Design(Spec spec, ContinuousDesign continuous, SampledDesign sampled, Certificate certificate) =>
        (Spec, Continuous, Sampled, Certificate) = (spec, continuous, sampled, certificate);

    /// <summary>The name in the spec.</summary>
    public string Name => Spec.Name;

    /// <summary>The number of agents, which are numbered from 1.</summary>
    public int Agents => Spec.Graph.Agents;

    /// <summary>
    /// The predicted steady-state mean square error of the sampled observers, summed over all states and agents.
    /// </summary>
    public double Cost => Sampled.Cost;

    /// <summary>The same for a Kalman filter on each agent alone.</summary>
    public double CostUncoupled => Sampled.CostUncoupled;

    /// <summary>The same for one Kalman filter that has every measurement of the fleet.</summary>
    public double CostCentralized => Sampled.CostCentralized;

    internal Spec Spec { get; init; }

    internal ContinuousDesign Continuous { get; init; }

    internal SampledDesign Sampled { get; init; }

    internal Certificate Certificate { get; init; }

    internal ControllerDesign? Controller { get; init; }

    /// <summary>Reads a design file, or reads a spec in TOML or JSON and designs it.</summary>
    /// <exception cref="InputException">The file cannot be used.</exception>
    /// <exception cref="DesignException">No stable design meets the spec.</exception>
    public static Design Load(string path) => DesignFile.Load(path);

    /// <summary>As <see cref="Load"/>, from the text of such a file.</summary>
    public static Design Parse(string text) => DesignFile.Parse(InputFile.Normalised(text), "fleet");

    /// <summary>The text of the design file.</summary>
    public string ToJson() => DesignFile.ToJson(this);

    /// <summary>Writes the design file, whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => OutputFile.WriteText(path, ToJson());

    /// <summary>Checks every claim again from the gains, as <c>eobs verify</c> does.</summary>
    /// <returns>What is wrong, in words; empty when every claim holds.</returns>
    /// <exception cref="DesignException">The spec in the file was edited into one that has no design.</exception>
    public IReadOnlyList<string> Verify() =>
        [.. Verifier.Check(this).Where(finding => finding.Fault is not null)
            .Select(finding => $"{finding.Claim}: {finding.Fault}")];
}
