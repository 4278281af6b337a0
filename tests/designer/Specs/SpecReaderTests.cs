using System.Text;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.Specs;

public class SpecReaderTests
{
    [Fact]
    public void The_platoon_reads_with_weights_from_its_standard_deviations()
    {
        var spec = SpecReader.Load(Checkout.Example("platoon.toml"));

        Assert.Equal(1 / (1.5 * 1.5 * 0.1), spec.Weights.Q1[0, 0], 12);
        Assert.Equal(1000, spec.Weights.Q2[0, 0], 9);
        Assert.Equal([(1, 2), (2, 3), (3, 4), (4, 5)], spec.Graph.Edges);
        Assert.Equal((0, true, ObserverMethod.Tuned), (spec.DelaySteps, spec.RelativeSensing, spec.Method));
    }

    [Fact]
    public void What_is_left_out_takes_its_default()
    {
        var spec = SpecReader.Parse(SpecText.With("name", ""), "my fleet+1.toml");

        Assert.Equal(
            ("my-fleet-1", 1, false, ObserverMethod.Tuned), (spec.Name, spec.DelaySteps, spec.RelativeSensing, spec.Method));
        Assert.Equal(["y1"], spec.Agent.Outputs);
        Assert.Null(spec.GateSigma);
    }

    [Theory]
    [InlineData("\"0 1; -1 -0.1\"")]
    [InlineData("\"[0, 1; -1, -.1];\"")]
    [InlineData("\"A = [0 1; −1 -1/10]\"")]
    [InlineData("\"[0 -1; 1 -1e-1]'\"")]
    [InlineData("\"np.array([[0., 1.], [-1., -0.1]])\"")]
    [InlineData("\"array([[0, 1], [-1, -0.1]], dtype=float64)\"")]
    [InlineData("'''\n[[ 0.   1. ]\n [-1.\n  -0.1]]'''")]
    [InlineData("'''\nA =\n\n   1.0e-01 *\n\n   0   10\n  -10  -1\n'''")]
    [InlineData("'''[0 ...\n 1 % position\n -1 -0.1]'''")]
    public void A_pasted_matrix_reads_as_the_list_of_rows(string pasted) =>
        Assert.Equal(new double[,] { { 0, 1 }, { -1, -0.1 } }, SpecText.Read("A", $"A = {pasted}").Agent.A.ToArray());

    [Theory]
    [InlineData("eye(2)", 1, 0)]
    [InlineData("-0.5 * np.eye(2)", -0.5, 0)]
    [InlineData("zeros(2)", 0, 0)]
    [InlineData("np.ones((2, 2)) * 1/4", 0.25, 0.25)]
    public void A_matrix_may_be_made_by_eye_zeros_or_ones(string call, double diagonal, double rest) =>
        Assert.Equal([diagonal, rest, rest, diagonal], SpecText.Read("A", $"A = \"{call}\"").Agent.A.ToRowMajorArray());

    [Theory]
    [InlineData("Bd", "Bd = [0, 1]")]
    [InlineData("Bd", "Bd = \"0; 1\"")]
    [InlineData("C", "C = [1, 0]")]
    [InlineData("Q1", "q1 = [[10]]")]
    [InlineData("Q1", "Q1 = \"diag([10])\"")]
    [InlineData("topology", "Topology = \"Ring\"")]
    [InlineData("agents", "agents = 6.0")]
    public void Another_way_to_write_a_value_gives_the_same_spec(string key, string line) =>
        Assert.Equal(SpecText.AsJson(SpecReader.Parse(SpecText.Clean)), SpecText.AsJson(SpecText.Read(key, line)));

    [Theory]
    [InlineData(65001, true, "\r\n")]
    [InlineData(1200, true, "\r\n")]
    [InlineData(1200, false, "\n")]
    [InlineData(1201, true, "\n")]
    [InlineData(12000, true, "\n")]
    [InlineData(1252, false, "\r")]
    public void Encoding_and_line_ends_make_no_difference(int codePage, bool marked, string lineEnd)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        using var folder = new TempFolder();
        File.WriteAllBytes(
            folder.PathOf("a.toml"), encoding.GetBytes((marked ? "\uFEFF" : "") + SpecText.Clean.ReplaceLineEndings(lineEnd)));

        Assert.Equal(
            SpecText.AsJson(SpecReader.Parse(SpecText.Clean)), SpecText.AsJson(SpecReader.Load(folder.PathOf("a.toml"))));
    }

    [Theory]
    [InlineData(1251, "Колонна")]
    [InlineData(936, "车队")]
    [InlineData(932, "隊列走行")]
    [InlineData(65001, "Zug-ö")]
    public void A_name_in_another_code_page_is_refused_and_a_comment_in_it_is_not(int codePage, string name)
    {
        using var folder = new TempFolder();
        var path = folder.PathOf("a.toml");
        var foreign = (CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.UTF8).GetBytes(name);
        var rest = Encoding.Latin1.GetBytes("\n# é\n" + SpecText.Clean[SpecText.Clean.IndexOf('[', StringComparison.Ordinal)..]);

        File.WriteAllBytes(path, [.. "\nname = '"u8, .. foreign, .. "'"u8, .. rest]);
        Assert.Equal(
            $"{path}:2: is in neither UTF-8 nor Windows-1252; save it as UTF-8",
            Assert.Throws<InputException>(() => SpecReader.Load(path)).Message);

        File.WriteAllBytes(path, [.. Encoding.Latin1.GetBytes("name = 'Größe' # "), .. foreign, .. rest]);
        Assert.Equal("Größe", SpecReader.Load(path).Name);
    }

    [Fact]
    public void A_spec_written_as_JSON_reads_back_the_same()
    {
        var text = SpecText.With("topology", "edges = [[2, 1], [1, 2], [5, 6]]") + """
            [gains]
            L = [2, 3]
            [runtime]
            gate_sigma = 4
            [controller]
            Q1 = [1, 0]
            input_min = 1
            spacing = [-10, 0]
            """;
        var spec = SpecReader.Parse(text);

        Assert.Equal([(1, 2), (5, 6)], spec.Graph.Edges);
        Assert.Equal(ObserverMethod.Given, spec.Method);
        Assert.Equal([1.0], spec.Controller!.Fallback);
        Assert.Equal([-20.0, 0], spec.Controller.OffsetOf(3));
        Assert.Equal(SpecText.AsJson(spec), SpecText.AsJson(SpecReader.Parse(SpecText.AsJson(spec))));
    }

    [Theory]
    [InlineData("", 3)]
    [InlineData("rows = 3", 2)]
    [InlineData("columns = 6", 6)]
    public void A_grid_is_the_squarest_unless_a_side_is_given(string side, int columns) =>
        Assert.Equal(columns, SpecText.Read("topology", $"topology = \"grid\"\n{side}").Graph.Columns);

    [Fact]
    public void An_infinite_deviation_is_an_output_without_a_relative_sensor()
    {
        var text = SpecText.With("Q2", "relative_std = [0.1, inf]")
            .Replace("C = [[1, 0]]", "C = \"1 0; 0 1\"", StringComparison.Ordinal);

        Assert.Equal([10_000, 0], SpecReader.Parse(text).Weights.Q2.Diagonal().Select(weight => Math.Round(weight, 6)));
    }
}
