using System.CommandLine;
using System.Globalization;
using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Cli.Reports.Designs;
using EmbeddedObserver.Cli.Reports.Designs.Kalman;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Cli.Commands.Designs;

internal sealed class DesignCommand
{
    private readonly Argument<string> spec = new("SPEC")
    {
        Description = "A spec in TOML or JSON. A design file is shown as it is.",
    };
    private readonly Option<string?> output = new("--output", "-o") { HelpName = "FILE.json", Description = "Write the design." };
    private readonly Option<string?> report = new("--report")
    {
        HelpName = "FILE.html",
        Description = "Write a page for a design review.",
    };
    private readonly Option<string?> plot = new("--plot")
    {
        HelpName = "FILE.svg",
        Description = "Plot how the errors decay; for the method kalman, the error along the fleet.",
    };
    private readonly Option<string?> sdpa =
        new("--export-sdpa") { HelpName = "FILE.dat-s", Description = "Write the paper's LMI problem for another SDP solver." };
    private readonly Option<bool> json = new("--json") { Description = "Print the design file in place of the summary." };

    public static Command Create()
    {
        var options = new DesignCommand();
        var command = new CommandWithExample(
            "design",
            "Design the observer for a spec: certify its fixed gains, or predict the errors of its Kalman filters.",
            "eobs design platoon.toml -o design.json",
            "eobs design platoon.toml -o design.json --report design.html")
        {
            options.spec, options.output, options.report, options.plot, options.sdpa, options.json,
        };
        command.SetAction(options.Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        string?[] files = [parsed.GetValue(output), parsed.GetValue(report), parsed.GetValue(plot), parsed.GetValue(sdpa)];
        OutputFile.CheckDistinct(files, [parsed.GetRequiredValue(spec)]);
        if (files[0] is { } path && Path.GetExtension(path).ToUpperInvariant() is ".HTML" or ".HTM" or ".SVG")
        {
            throw new InputException(
                $"{path}: -o writes the design as JSON; a page is written by --report, and a picture by --plot");
        }

        ObserverDesign design;
        using var printed = new StringWriter(CultureInfo.InvariantCulture);
        using (var progress = new ProgressLine("reading the spec"))
        {
            design = ObserverDesign.Load(parsed.GetRequiredValue(spec), progress.Report);
            progress.Report("predicting the errors");
            if (parsed.GetValue(json))
            {
                printed.Write(design.ToJson());
            }
            else
            {
                Summarise(printed, design, [.. files.OfType<string>()]);
            }

            progress.Report("writing");
            Write(design, parsed);
        }

        Console.Out.Write(printed.ToString());
    }

    private static void Summarise(TextWriter printed, ObserverDesign design, string[] files)
    {
        if (design is KalmanDesign kalman)
        {
            KalmanDesignText.Write(printed, kalman);
        }
        else
        {
            DesignText.Write(printed, design.AsFixedGain());
        }

        printed.WriteLine(
            files.Length > 0 ? $"\nWrote {string.Join(", ", files)}" : "\nNothing was written; -o FILE.json keeps the design.");
    }

    /// <summary>Everything is formed before anything is written, since a part can still be refused.</summary>
    private void Write(ObserverDesign design, ParseResult parsed)
    {
        (Option<string?> Option, Func<string> Text)[] parts =
        [
            (sdpa, () => SdpaText(design)),
            (output, design.ToJson),
            (report, () => Page(design)),
            (plot, () => ChartSvg.Document(Plot(design))),
        ];
        var files = parts.Where(part => parsed.GetValue(part.Option) is not null)
            .Select(part => (Path: parsed.GetValue(part.Option)!, Text: part.Text())).ToList();
        foreach (var (path, text) in files)
        {
            OutputFile.WriteText(path, text);
        }
    }

    private static string SdpaText(ObserverDesign design)
    {
        if (design is not FixedGainDesign fixedGain)
        {
            throw new InputException("--export-sdpa writes the LMI of the paper's fixed gains; the method \"kalman\" has none");
        }

        using var writer = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        fixedGain.ExportSdpa(writer);
        return writer.ToString();
    }

    private static string Page(ObserverDesign design) =>
        design is KalmanDesign kalman ? KalmanDesignReport.Html(kalman) : DesignReport.Html(design.AsFixedGain());

    private static Chart Plot(ObserverDesign design) => design is KalmanDesign kalman
        ? KalmanDesignReport.ErrorCharts(kalman).FirstOrDefault()
            ?? throw new InputException("--plot draws the predicted errors, and this design has none that is bounded")
        : TransientCharts.Of(design.AsFixedGain(), new DesignCurves(design.AsFixedGain()))[0];
}
