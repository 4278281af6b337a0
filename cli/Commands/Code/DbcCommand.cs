using System.Text.Json.Nodes;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Cli.Commands.Code;

/// <summary><c>eobs codegen --target dbc</c>.</summary>
internal static class DbcCommand
{
    public static int Run(string designPath, string output, string firstId, int? agent, bool json)
    {
        OutputFile.CheckDistinct([output], [designPath]);
        ObserverDesign design;
        using (var progress = new ProgressLine("reading the design"))
        {
            design = ObserverDesign.Load(designPath, progress.Report);
        }

        var dbc = new EstimateDbc(design, firstId, agent);
        var path = dbc.WriteTo(output);
        var summary = new JsonObject
        {
            ["design"] = design.Fleet.Name,
            ["target"] = "dbc",
            ["file"] = path,
            ["messages"] = dbc.Messages,
            ["first_id"] = dbc.FirstId,
            ["last_id"] = dbc.LastId,
        };
        Console.WriteLine(json
            ? summary.ToJsonString()
            : $"Wrote {path}: {dbc.Messages} messages, from {dbc.FirstId} to {dbc.LastId}. Nodes need estimate_id={firstId}.");
        return ExitCode.Done;
    }
}
