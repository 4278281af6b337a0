using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.Specs;

public class SpecErrorTests
{
    [Theory]
    [InlineData("A", "A = [[0, 1]]", "3: agent.A is 1 × 2, but must be square")]
    [InlineData("A", "A = [[0, 1], [1]]", "3: agent.A has 2 values in row 1, but 1 in row 2")]
    [InlineData("A", "A = [[0, 1],\n[nan, 0]]", "4: agent.A must be a finite number, not NaN")]
    [InlineData("A", "A = \"0 1; NaN 0\"", "3: agent.A cannot be read as a matrix: 'NaN' is not a finite number")]
    [InlineData("A", "A = \"0 1; -1 -0,1\"", "3: agent.A cannot be read as a matrix: a comma may be a decimal comma")]
    [InlineData("A", "A = [0 1; -1 0]", "Put a MATLAB or NumPy matrix in quotes")]
    [InlineData("A", "A = []", "3: agent.A is empty")]
    [InlineData("A", "", "2: agent.A is missing")]
    [InlineData("Bd", "Bd = [[0], [1], [2]]", "5: agent.Bd is 3 × 1, but needs 2 rows")]
    [InlineData("C", "C = [[1, 0, 0]]", "6: agent.C is 1 × 3, but needs 2 columns")]
    [InlineData("C", "C = [1, 0]\nC = [0, 1]", "7: C is given twice; the first is on line 6")]
    [InlineData("states", "states = [\"a\", \"a\"]", "7: agent.states has \"a\" twice")]
    [InlineData("states", "states = [\"a\\nb\", \"c\"]", "7: agent.states has a name with a line break")]
    [InlineData("name", "name = \"a/b\"", "1: name is one level of an MQTT topic")]
    [InlineData("name", "name = “a”", "Use straight quotes")]
    [InlineData("name", "format = \"eobs-spec/2\"", "1: format eobs-spec/2 needs a newer eobs")]
    [InlineData("Q1", "Q1 = 0", "9: weights.Q1 is not positive definite")]
    [InlineData("Q1", "sensor_std = [-1]", "9: weights.sensor_std must be greater than 0")]
    [InlineData("Q2", "Q2 = -1", "10: weights.Q2 is not positive semidefinite")]
    [InlineData("R", "R = [[1, 0], [0, 1]]", "11: weights.R is 2 × 2, but must be 1 × 1")]
    [InlineData("R", "sensor_std = 1", "9: weights.Q1 cannot stand beside sensor_std")]
    [InlineData("agents", "agents = 100001", "13: network.agents must be a whole number from 1 to the limit of 100000")]
    [InlineData("agents", "agents = 5\ndelay_steps = 51",
        "14: network.delay_steps must be a whole number from 0 to the limit of 50")]
    [InlineData("agents", "agents = 5\nsample_time = 1", "14: unknown key network.sample_time; it belongs in [design]")]
    [InlineData("topology", "topology = \"rign\"",
        "14: network.topology must be one of line, ring, star, complete, grid, not \"rign\"; did you mean \"ring\"?")]
    [InlineData("topology", "edges = [[1, 2],\n[2, 7]]", "15: network.edges has [2, 7], but there is no agent 7")]
    [InlineData("topology", "edges = [[2, 2]]", "14: network.edges links agent 2 to itself")]
    [InlineData("topology", "topology = \"grid\"\nrows = 4", "13: network.agents is 6, which does not fill a grid")]
    [InlineData("sample_time", "sampel_time = 1", "16: unknown key design.sampel_time; did you mean sample_time?")]
    [InlineData("sample_time", "sample_time = 0", "16: design.sample_time must be")]
    [InlineData("sample_time", "sample_time = 1\nmethod = \"given\"", "17: design.method \"given\" needs gains.L")]
    [InlineData("sample_time", "sample_time = 1\n[controller]\nQ1 = \"1 2; 0 1\"", "18: controller.Q1 is not symmetric")]
    [InlineData("sample_time", "sample_time = 1\n[controller]\nQ1 = \"1 2; 2 1\"",
        "18: controller.Q1 is not positive semidefinite")]
    [InlineData("A", "Ad = 1", "3: unknown key agent.Ad; write a matrix at the sample time as agent.A, and set agent.discrete")]
    [InlineData("A", "F = 1", "set agent.discrete = true")]
    [InlineData("A", "Ts = 1", "the step is design.sample_time; if A and B are given at that step, also set agent.discrete")]
    [InlineData("sample_time", "dt = 1", "16: unknown key design.dt; the step is design.sample_time")]
    [InlineData("R", "Q = 1", "11: unknown key weights.Q; the process noise is agent.Bd with weights.R")]
    [InlineData("states", "D = 1", "7: agent.D needs design.method = \"kalman\": fixed gains cannot honour feedthrough")]
    [InlineData("states", "discrete = true", "7: agent.discrete needs design.method = \"kalman\"")]
    [InlineData("states", "angles = [\"x1\"]", "7: agent.angles needs design.method = \"kalman\"")]
    [InlineData("states", "units = [\"m\"]", "7: agent.units has 1 units, but needs 2")]
    [InlineData("sample_time", "sample_time = .1", "a digit on each side of its point")]
    [InlineData("sample_time", "sample_time = 0,1", "Write decimals with a point")]
    [InlineData("sample_time", "require_switching = True", "Write true or false in small letters")]
    [InlineData("R", "R = eye(1)", "Put a MATLAB or NumPy matrix in quotes")]
    [InlineData("A", "A = \"eye(100000)\"", "its size is beyond the limit of 32")]
    public void A_fault_is_named_with_its_key_and_line(string key, string line, string expected)
    {
        var message = Assert.Throws<InputException>(() => SpecText.Read(key, line)).Message;

        Assert.StartsWith("spec.toml:", message, StringComparison.Ordinal);
        Assert.Contains(expected, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("{\n\"agent\": {\n\"A\": [[NaN]]}}", "spec.json:3: not valid JSON at '\"A\": [[NaN]]}}'")]
    [InlineData("{\n\"agnet\": {}}", "spec.json:2: unknown key agnet; did you mean agent?")]
    [InlineData(" \n", "spec.json: is empty")]
    public void A_fault_in_JSON_is_named_with_its_line(string text, string expected) =>
        Assert.StartsWith(
            expected, Assert.Throws<InputException>(() => SpecReader.Parse(text, "spec.json")).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("a = ")]
    [InlineData("{\"a\": ")]
    public void Endless_nesting_is_refused(string start) =>
        Assert.Throws<InputException>(() => SpecReader.Parse(start + new string('[', 100_000)));

    [Theory]
    [InlineData("A = [{0}]", "[{0}],", 1500, 1500, "A has a row of more than 1000 values")]
    [InlineData("A = [{0}]", "[{0}],", 40, 900, "agent.A is 40 × 900, beyond the limit of 32 × 32")]
    [InlineData("A = \"{0}\"", "{0};", 1000, 1000, "characters, beyond the limit")]
    public void A_huge_matrix_is_refused_before_it_fills_the_memory(
        string form, string rowForm, int rows, int columns, string cause)
    {
        static string Filled(string form, string part, int count) =>
            form.Replace("{0}", string.Concat(Enumerable.Repeat(part, count)), StringComparison.Ordinal);
        var text = SpecText.With("A", Filled(form, Filled(rowForm, "0.5,", columns), rows));

        var before = GC.GetAllocatedBytesForCurrentThread();
        var message = Assert.Throws<InputException>(() => SpecReader.Parse(text)).Message;

        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 40_000_000);
    }

    [Theory]
    [InlineData("A", "A = [[1, 0.1], [0, 1]]", "spec.toml:3: agent.A looks like a discrete matrix")]
    [InlineData("A", "A = [[0.9, 0.1], [-0.1, 0.9]]", "looks like a discrete matrix")]
    [InlineData("A", "A = [[1, 0.1], [0, 1]]\ndiscrete = false", null)]
    [InlineData("A", "A = [[0, 1], [1, 0]]", null)]
    [InlineData("A", "A = [[0, 1], [0, 0]]", null)]
    [InlineData("Q2", "relative_std = 0.1", "spec.toml:10: weights.relative_std is given without network.relative_sensing")]
    [InlineData("topology", "edges = [[1, 2], [2, 5]]", "spec.toml:14: network.edges leaves agents 3-4, 6 isolated")]
    public void Only_what_was_probably_not_meant_draws_a_warning(string key, string line, string? expected) => Assert.Equal(
        expected is null ? [] : [expected], SpecText.Read(key, line).Warnings,
        (part, warning) => warning.Contains(part, StringComparison.Ordinal));

    [Fact]
    public void A_damaged_spec_is_read_or_refused_but_never_crashes()
    {
        string[] texts = [SpecText.Clean, SpecText.AsJson(SpecReader.Parse(SpecText.Clean))];
        string[] inserts =
            ["", "[", "]", "\"", "'", "\n", "=", ",", ".", "-", "{", "}", "null",
                "1e999", "0", "[[a]]\n", "\\u", "#", "[]", "\"\""];
        var (random, refused) = (new Random(1), 0);
        for (var trial = 0; trial < 5000; trial++)
        {
            var text = texts[trial % 2];
            var at = random.Next(text.Length - 6);
            var damaged = text.Remove(at, random.Next(7)).Insert(at, inserts[random.Next(inserts.Length)]);
            var failure = Record.Exception(() => SpecReader.Parse(damaged));
            Assert.True(failure is null or InputException, $"{damaged}\n{failure}");
            refused += failure is null ? 0 : 1;
        }

        Assert.InRange(refused, 2500, 4999);
    }
}
