using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Hil.Replay;

namespace EmbeddedObserver.Hil.Tests.Replay;

public sealed class RecordedFormsTests : IDisposable
{
    private static readonly Bench Ring = new("platoon.toml", spec => spec with { Graph = Graph.Named(Topology.Ring, 3) });

    private readonly TempFolder folder = new();

    [Fact]
    public void The_rigs_samples_of_a_ring_replay_bit_for_bit()
    {
        Rig.Run(Ring.Read("duration = 3"), folder.Root, new RigOptions(), TestContext.Current.CancellationToken);

        var replayed = Replayed.Of(Ring.Design, new ReplayOptions
        {
            Logs = [folder.PathOf("samples.csv")],
            Outputs = ["y_position_{i}"],
            Inputs = ["u_demand_{i}"],
            Relative = ["gap_position_{i}_to_{j}"],
        });

        static IEnumerable<string> Estimates(string csv) =>
            csv.TrimEnd().Split('\n').Select(row => string.Join(',', row.Split(',')[..5]));
        Assert.Equal(91, Estimates(replayed.Csv).Count());
        Assert.Equal(Estimates(File.ReadAllText(folder.PathOf("estimates.csv"))), Estimates(replayed.Csv));
        Assert.Empty(replayed.Result.Notes);
    }

    [Fact]
    public void An_edge_without_samples_is_reported_and_an_agent_that_has_left_has_no_estimate()
    {
        var log = folder.Write("log.csv", "id,time,x,gap\na,0,40,\nb,0,20,15\nc,0,0,\na,0.1,40,\nb,0.1,20,15\n");

        var replayed = Replayed.Of(Ring.Design, new ReplayOptions
        {
            Logs = [log],
            IdColumn = "id",
            Outputs = ["x"],
            Relative = ["2-1:gap,3-2:gap"],
            RelativeOffsets = [[5, 6]],
        });

        Assert.Equal([40, 20, 0, 40, 20, double.NaN], replayed.Rows().Select(row => Math.Round(row[2], 9)));
        Assert.Contains(
            replayed.Result.Notes, note => note.Text.StartsWith("edges 1-3, 2-3 had no relative", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("1-4:G", "agents 1 and 4 are not neighbours")]
    [InlineData("G", "write a pattern such as 'Gap{i}_{j}'")]
    [InlineData("G{i}{j}", "no column matches --relative 'G{i}{j}', such as 'G12'")]
    [InlineData("2-1:G,2-1:G", "what agent 2 measures of agent 1 is given twice")]
    public void A_relative_column_that_fits_no_edge_is_refused(string relative, string expected)
    {
        var options =
            new ReplayOptions { Logs = [folder.Write("log.csv", "time,G\n0,1\n")], Outputs = ["G,-,-"], Relative = [relative] };
        Assert.Contains(expected, Assert.Throws<InputException>(() => Replayed.Of(Ring.Design, options)).Message);
    }

    public void Dispose() => folder.Dispose();
}
