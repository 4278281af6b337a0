using EmbeddedObserver.Designer.Kalman;

namespace EmbeddedObserver.Cli.Reports.Designs.Kalman;

/// <summary>A Kalman design's summary for a person at a terminal.</summary>
internal static class KalmanDesignText
{
    private const int MostRows = 15;

    public static void Write(TextWriter output, KalmanDesign design)
    {
        var (spec, prediction) = (design.Spec, design.Prediction);
        output.WriteLine($"{Terminal.Bold(spec.Name)}: {KalmanModelFacts.Fleet(spec)}");
        DesignText.Heading(output, "Filter");
        DesignText.Pairs(output, KalmanModelFacts.Filter(spec));
        DesignText.Heading(output, "Sensors");
        TextTable.Write(output, KalmanModelFacts.Sensors(spec, withFormulas: false));

        DesignText.Heading(output, "Predicted RMS error");
        if (prediction.Nodes is not null)
        {
            TextTable.Write(output, PredictionFacts.Comparison(design));
            Lines(output, PredictionFacts.Benefit(design) is { } benefit ? [benefit] : []);
            if (spec.Graph.Agents > 1)
            {
                output.WriteLine();
                TextTable.Write(output, PredictionFacts.Agents(design, MostRows));
            }

            if (prediction.Windows.Count > 1)
            {
                DesignText.Heading(output, "What another reach would gain and cost");
                TextTable.Write(output, PredictionFacts.Windows(design));
            }

            output.WriteLine();
        }

        Lines(output, PredictionFacts.Limits(design));
        if (design.Controller is { } controller)
        {
            DesignText.Heading(output, "Regulator");
            DesignText.Pairs(
                output, DesignFacts.Gains(controller.Gains, spec).Select(gain => (gain.Name, DesignText.Inline(gain.Value))));
            DesignText.Pairs(output, PredictionFacts.OfRegulator(design, controller.Certificate).Select(DesignText.Coloured));
        }

        if (PredictionFacts.Concerns(design).ToList() is [_, ..] concerns)
        {
            DesignText.Heading(output, "Warnings");
            Lines(output, concerns.Select(Terminal.Yellow));
        }
    }

    private static void Lines(TextWriter output, IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            output.WriteLine($"  {line}");
        }
    }
}
