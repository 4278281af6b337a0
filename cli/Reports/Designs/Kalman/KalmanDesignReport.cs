using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Cli.Reports.Designs.Kalman;

/// <summary>One self-contained page for the review of a Kalman design.</summary>
internal static class KalmanDesignReport
{
    private const int MostRows = 36;
    private const int MostCharts = 8;
    private const int MostLandmarks = 50;

    public static string Html(KalmanDesign design)
    {
        var (spec, prediction) = (design.Spec, design.Prediction);
        var page =
            new HtmlPage($"Design of {spec.Name}", $"{KalmanModelFacts.Fleet(spec)}. Fingerprint {design.Fingerprint:x8}.");
        foreach (var concern in spec.Warnings.Concat(PredictionFacts.Concerns(design)))
        {
            page.Banner(Tone.Warning, concern);
        }

        if (PredictionFacts.Benefit(design) is { } benefit)
        {
            page.Banner(Tone.Good, benefit);
        }

        page.Heading("Predicted RMS error");
        if (prediction.Nodes is not null)
        {
            page.Table(PredictionFacts.Comparison(design));
            page.Note("The cost is the mean square error, summed over all states and agents. "
                + "A relative output is as its own node has it.");
        }

        page.List([.. PredictionFacts.Limits(design)]);
        if (prediction.Nodes is not null && spec.Graph.Agents > 1)
        {
            page.Heading("Each agent").Table(PredictionFacts.Agents(design, MostRows));
            page.Charts(ErrorCharts(design).Take(MostCharts));
        }

        if (prediction.Windows.Count > 1)
        {
            page.Heading("What another reach would gain and cost").Table(PredictionFacts.Windows(design));
            page.Note(
                "Arithmetic and memory are those of the largest window's covariance; eobs codegen gives the exact figures.");
        }

        Model(page, spec);
        if (design.Controller is { } controller)
        {
            DesignReport.ClaimTable(page.Heading("Regulator"), PredictionFacts.OfRegulator(design, controller.Certificate));
            DesignReport.Matrices(
                page, [.. DesignFacts.Gains(controller.Gains, spec), .. DesignFacts.Weights(spec.Controller, spec)]);
        }

        if (!spec.IsOpen && spec.Graph.Agents > 1)
        {
            GraphPicture.AddTo(page.Heading("Graph"), spec.Graph);
        }

        return page.ToString();
    }

    /// <summary>For each quantity with a bounded error: that error along the fleet, beside the baselines.</summary>
    public static IEnumerable<Chart> ErrorCharts(KalmanDesign design)
    {
        string[] colours = [Palette.Fleet, Palette.Uncoupled, Palette.Centralized];
        var agents = design.Spec.Graph.Agents;
        foreach (var (quantity, name) in KalmanModelFacts.Quantities(design).Index())
        {
            var curves = new List<Curve>();
            foreach (var ((observer, errors), colour) in PredictionFacts.Observers(design.Prediction).Zip(colours))
            {
                (double Agent, double Std)[] points = errors is null ? []
                    : errors.Agents.Count == 0 ? [(1, errors.Std[quantity]), (agents, errors.Std[quantity])]
                    : [.. errors.Agents.SelectMany(group => group.Members.Select(agent => ((double)agent, group.Std[quantity])))
                        .Order()];
                if (points.Count(point => double.IsFinite(point.Std)) >= (colour == Palette.Fleet ? 1 : 2))
                {
                    var stroke = colour != Palette.Fleet
                        ? Stroke.Dashed
                        : agents <= 60 ? Stroke.LineAndDots : Stroke.Solid;
                    curves.Add(new Curve(
                        observer, [.. points.Select(point => point.Agent)],
                        [.. points.Select(point => double.IsFinite(point.Std) ? point.Std : double.NaN)], colour, stroke));
                }
            }

            var highest = curves.SelectMany(curve => curve.Y).Where(double.IsFinite).DefaultIfEmpty().Max();
            if (highest > 0)
            {
                yield return new Chart($"Error of {design.Prediction.Quantities[quantity]}", "agent", name)
                {
                    Width = 460,
                    Curves = curves,
                    XRange = (0.5, agents + 0.5),
                    YRange = (0, 1.1 * highest),
                    XStep = agents <= 12 ? 1 : null,
                };
            }
        }
    }

    private static void Model(HtmlPage page, KalmanSpec spec)
    {
        page.Heading("Model").Table(KalmanModelFacts.States(spec));
        var noise = spec.Dynamics.ProcessNoise;
        if (noise.EnumerateIndexed().Any(cell => cell.Item1 != cell.Item2 && cell.Item3 != 0))
        {
            DesignReport.Matrices(page, [new NamedGain("noise", "process", noise, spec.States, spec.States)]);
        }

        IEnumerable<string[]>[] tables = [KalmanModelFacts.Inputs(spec), KalmanModelFacts.Parameters(spec)];
        foreach (var table in tables.Where(rows => rows.Count() > 1))
        {
            page.Table(table);
        }

        page.Heading("Sensors").Table(KalmanModelFacts.Sensors(spec, withFormulas: true));
        if (spec.Landmarks.Count > 0)
        {
            string Survey(Landmark landmark) =>
                string.Join(", ", spec.SurveyOf(landmark).Select(value => $"{value.Name} = {DesignFacts.Number(value.Value)}"));
            var rows = spec.Landmarks.Take(MostLandmarks).Select(landmark => (Cell[])[$"{landmark.Number}", Survey(landmark)]);
            page.Table(["landmark", "survey"], rows);
            if (spec.Landmarks.Count > MostLandmarks)
            {
                page.Note($"The first {MostLandmarks} of {spec.Landmarks.Count} landmarks.");
            }
        }

        page.Heading("Filter").Table([], KalmanModelFacts.Filter(spec).Select(fact => (Cell[])[fact.Name, fact.Value]));
    }
}
