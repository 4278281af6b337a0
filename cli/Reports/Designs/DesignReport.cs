using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Cli.Reports.Designs;

/// <summary>One self-contained page for a design review.</summary>
internal static class DesignReport
{
    private const int MostAgents = 24;

    public static string Html(FixedGainDesign design)
    {
        var curves = new DesignCurves(design);
        var page = new HtmlPage(
            $"Design of {design.Spec.Name}",
            $"{DesignFacts.Fleet(design.Spec)}. Fingerprint {DesignFile.Fingerprint(design):x8}.");
        page.Banner(
            !design.Certificate.Stable ? Tone.Bad
                : design.Sampled.Cost > 1.001 * design.Sampled.CostUncoupled ? Tone.Warning : Tone.Good,
            $"{(design.Certificate.Stable ? "Stable as sampled and delayed." : "Not proven stable.")} " +
            $"{DesignFacts.Benefit(design.Sampled)}");
        foreach (var warning in design.Spec.Warnings)
        {
            page.Banner(Tone.Warning, warning);
        }

        ClaimTable(page.Heading("Certificate"), Claims.OfObserver(design));
        if (design.Controller is { } controller)
        {
            ClaimTable(page.Heading("Closed loop"), Claims.OfLoop(controller.Certificate, design.Certificate.LambdaMax));
        }

        GraphPicture.AddTo(page.Heading("Graph"), design.Spec.Graph);

        Table(page.Heading("Cost"), DesignFacts.Costs(design));
        page.Note(
            "The observer's cost is the steady-state mean square error, summed over all states and agents. "
            + "No linear observer beats the centralized one."
            + (design.Continuous.Bound is { } bound
                ? $" The LMI's bound is Γ = {DesignFacts.Number(bound)}, in the paper's coordinates."
                : ""));
        if (design.Certificate.DelayMarginSteps == 0)
        {
            page.Charts(CostCharts.AgainstLoss(design));
            page.Note(
                "These gains bear no link delay at all. For a link that has one, design with network.delay_steps set to it.");
        }
        else
        {
            page.Charts(CostCharts.AgainstDelay(design, curves), CostCharts.AgainstLoss(design));
            page.Note("The gains stay as they are; a design made for a longer delay does better at it.");
        }

        Table(page.Heading("Predicted standard deviation of the error"), DesignFacts.Deviations(design, MostAgents));

        page.Heading("Poles against λ").Charts(PoleCharts.Of(design, curves));
        page.Note(
            "The fleet's error splits into one mode for each eigenvalue λ of the graph's Laplacian. " +
            "In the mode λ = 0 all agents err alike.");

        page.Heading("Error transients").Charts(TransientCharts.Of(design, curves));
        page.Note(
            $"Simulated without noise, from a different initial error on each agent{TransientCharts.Scope(design.Spec.Graph)}.");

        page.Heading("Gains").Note(
            "The sampled gains run on the nodes: L on an agent's own output error, " +
            "K on the difference from each neighbour's, and M on each relative measurement.");
        Matrices(page, DesignFacts.Gains(design));

        var spec = design.Spec;
        page.Heading("Model and noise").Note("Each agent is dx/dt = A x + B u + Bd d, y = C x + noise. "
            + $"The gate is {(spec.GateSigma is { } gate ? $"at {DesignFacts.Number(gate)} σ" : "off")}.");
        Table(page, DesignFacts.SensorNoise(spec));
        Matrices(page, [.. DesignFacts.Model(spec), .. DesignFacts.Weights(spec.Controller, spec)]);
        return page.ToString();
    }

    public static void Matrices(HtmlPage page, IEnumerable<NamedGain> matrices)
    {
        foreach (var gain in matrices)
        {
            Table(page, gain.Rows.Select((name, row) => (string[])[name, .. gain.Value.Row(row).Select(DesignFacts.Number)])
                .Prepend([$"{gain.Use} {gain.Name}", .. gain.Columns]));
        }
    }

    public static void ClaimTable(HtmlPage page, IEnumerable<Claim> claims) =>
        page.Table(["claim", "finding", "what it means"], claims.Select(claim =>
            (Cell[])[claim.Topic.Replace(' ', '\u00A0'), new Cell(claim.Finding, claim.Tone), claim.Meaning]));

    private static void Table(HtmlPage page, IEnumerable<string[]> headerAndRows)
    {
        var rows = headerAndRows.ToList();
        page.Table(rows[0], rows.Skip(1).Select(row => row.Select(text => new Cell(text)).ToArray()));
    }
}
