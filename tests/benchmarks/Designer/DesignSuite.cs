using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using EmbeddedObserver.Designer.Graphs;

namespace EmbeddedObserver.Benchmarks.Designer;

/// <summary>
/// The installed `eobs design` for the paper's agent, beside SDPA and CSDP on the problem that it exports. Each figure is a whole
/// process.
/// </summary>
internal sealed class DesignSuite(TempFolder folder, string executable)
{
    private const int Runs = 3;

    public static void Run(string[] arguments)
    {
        using var folder = new TempFolder();
        var suite = new DesignSuite(folder, InstalledTool.From(arguments, folder));
        Console.WriteLine(
            "| method | graph | agents | program | seconds | CPU seconds | peak MB | optimum | times slower than eobs |");
        Console.WriteLine("|---|---|--:|---|--:|--:|--:|--:|--:|");
        var yardstick = suite.Lmi(1000, "sdpa", "csdp");
        suite.Lmi(10_000, "sdpa");
        suite.Lmi(100_000);

        foreach (var topology in (string[])["line", "grid", "star", "complete"])
        {
            suite.Tuned(topology, $"topology = \"{topology}\"", yardstick);
        }

        // A grid with a few links missing has no closed-form spectrum, and a random graph has no locality either.
        var random = new Random(1);
        var pairs = Enumerable.Range(0, 200_000).Select(_ => (From: random.Next(100_000) + 1, To: random.Next(100_000) + 1));
        suite.Tuned("listed grid with gaps", Listed(Graph.Grid(250, 400).Edges.Where((_, index) => index % 97 != 0)), yardstick);
        suite.Tuned("200,000 random edges", Listed(pairs.Where(pair => pair.From != pair.To)), yardstick);

        static string Listed(IEnumerable<(int From, int To)> edges) =>
            $"edges = [\n{string.Join(",\n", edges.Select(edge => $"[{edge.From}, {edge.To}]"))}\n]";
    }

    /// <summary>Returns the first peer's seconds, or null when there is none.</summary>
    private double? Lmi(int agents, params string[] peers)
    {
        var ours = Design("lmi", agents, "topology = \"line\"");
        var bound = Result("continuous", "bound");
        Row("lmi", "line", agents, "eobs", ours, bound);
        double? first = null;
        foreach (var peer in peers)
        {
            if (ExternalProgram.Find(peer) is not { } program)
            {
                Console.Error.WriteLine($"{peer} is not installed");
                continue;
            }

            Eobs("design", "spec.toml", "--export-sdpa", "problem.dat-s");
            var theirs = TimedProcess.Run(folder.Root, program, "problem.dat-s", "solution");
            var printed = Regex.Match(theirs.Output, @"(?:objValPrimal =|Primal objective value:) (\S+)").Groups[1].Value;
            var optimum = double.Parse(printed, CultureInfo.InvariantCulture);
            Row("lmi", "line", agents, peer, theirs, optimum, $"{theirs.Seconds / ours.Seconds:0.0}");
            first ??= theirs.Seconds;
            if (Math.Abs(optimum / bound - 1) > 1e-5)
            {
                throw new InvalidOperationException($"{peer} found another optimum");
            }
        }

        return first;
    }

    private void Tuned(string graph, string network, double? yardstick)
    {
        var ours = Design("tuned", 100_000, network);
        var ratio = yardstick is null ? "" : $"{yardstick / ours.Seconds:0.0} (sdpa at 1,000)";
        Row("tuned", graph, 100_000, "eobs", ours, Result("sampled", "cost"), ratio);
    }

    /// <summary>The run of median time.</summary>
    private TimedProcess Design(string method, int agents, string network)
    {
        var paper = File.ReadAllText(Checkout.Example("paper-q5.toml"));
        folder.Write("spec.toml", $"""
            {paper[..paper.IndexOf("[network]", StringComparison.Ordinal)]}
            [design]
            sample_time = 0.01
            method = "{method}"
            [network]
            agents = {agents}
            {network}
            """);
        return Enumerable.Range(0, Runs).Select(_ => Eobs("design", "spec.toml", "-o", "design.json"))
            .OrderBy(run => run.Seconds).ElementAt(Runs / 2);
    }

    private TimedProcess Eobs(params string[] arguments) => TimedProcess.Run(folder.Root, executable, arguments);

    private double Result(string table, string key) =>
        JsonElement.Parse(File.ReadAllText(folder.PathOf("design.json"))).GetProperty(table).GetProperty(key).GetDouble();

    private static void Row(
        string method, string graph, int agents, string program, TimedProcess run, double optimum, string ratio = "") =>
        Console.WriteLine(
            FormattableString.Invariant($"| {method} | {graph} | {agents:N0} | {program} | ")
            + FormattableString.Invariant($"{run.Seconds:0.00} | {run.ProcessorSeconds:0.00} | {run.Megabytes:0} | ")
            + FormattableString.Invariant($"{optimum:G8} | {ratio} |"));
}
