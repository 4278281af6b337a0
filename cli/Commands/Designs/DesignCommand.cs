using System.CommandLine;
using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Cli.Reports.Designs;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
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
        Description = "Plot how the agents' errors decay.",
    };
    private readonly Option<string?> sdpa =
        new("--export-sdpa") { HelpName = "FILE.dat-s", Description = "Write the paper's LMI problem for another SDP solver." };
    private readonly Option<bool> json = new("--json") { Description = "Print the design file in place of the summary." };

    public static Command Create()
    {
        var options = new DesignCommand();
        var command = new CommandWithExample(
            "design",
            "Compute the gains for a spec, and certify them for the sampled, delayed network.",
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
        FixedGainDesign design;
        using (var progress = new ProgressLine("reading the spec"))
        {
            design = DesignFile.Load(parsed.GetRequiredValue(spec), progress.Report);
            progress.Report("writing");
            Write(design, parsed);
        }

        if (parsed.GetValue(json))
        {
            Console.Out.Write(DesignFile.ToJson(design));
            return;
        }

        DesignText.Write(Console.Out, design);
        Console.WriteLine(files.Any(file => file is not null)
            ? $"\nWrote {string.Join(", ", files.OfType<string>())}"
            : "\nNothing was written; -o FILE.json keeps the design.");
    }

    private void Write(FixedGainDesign design, ParseResult parsed)
    {
        // First, because it can still be refused: the LMI has preconditions that the other methods do not.
        if (parsed.GetValue(sdpa) is { } problem)
        {
            OutputFile.Write(problem, stream =>
            {
                using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
                design.ExportSdpa(writer);
            });
        }

        if (parsed.GetValue(output) is { } file)
        {
            design.Save(file);
        }

        if (parsed.GetValue(report) is { } page)
        {
            OutputFile.WriteText(page, DesignReport.Html(design));
        }

        if (parsed.GetValue(plot) is { } picture)
        {
            OutputFile.WriteText(picture, ChartSvg.Document(TransientCharts.Of(design, new DesignCurves(design))[0]));
        }
    }
}
