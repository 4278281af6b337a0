using System.Text.Json;
using EmbeddedObserver.Runtime.Sensors.Can;

namespace EmbeddedObserver.Logs.Tests.Can;

public sealed class CanPeerTests
{
    private static readonly string Quirks = Checkout.PathOf("tests/logs/Can/quirks.dbc");

    [Fact]
    public void Multiplexed_float_and_long_signals_decode_as_in_canmatrix() => Assert.Equal(16, Compare(Quirks));

    [Fact]
    public void Every_signal_of_real_databases_decodes_as_in_canmatrix()
    {
        string[] files = [Require.Data("can/toyota_rav4_2020.dbc"), Require.Data("can/CSS-Electronics-SAE-J1939-DEMO.dbc")];
        var signals =
            files.SelectMany(File.ReadLines).Count(line => line.TrimStart().StartsWith("SG_ ", StringComparison.Ordinal));

        // TRACK_B_1 has its COUNTER and its CHECKSUM in both branches of its multiplexer.
        Assert.Equal(signals - 2, Compare(files));
    }

    [Fact]
    public void Encoding_gives_back_the_bits_that_were_decoded_and_selects_the_signal()
    {
        var random = new Random(1);
        foreach (var message in DbcReader.Parse(File.ReadAllText(Quirks), Quirks).Messages)
        {
            foreach (var signal in message.Signals.Where(signal => signal.Name != "Straddling"))
            {
                for (var turn = 0; turn < 100; turn++)
                {
                    var data = new byte[message.Length];
                    random.NextBytes(data);
                    if (signal.Decode(data) is var value && double.IsFinite(value) && Math.Abs(value - signal.Offset) > 1e-3)
                    {
                        var (same, empty) = (data.ToArray(), new byte[data.Length]);
                        signal.Encode(value, same);
                        signal.Encode(value, empty);
                        Assert.Equal(data, same);
                        Assert.Equal(value, signal.Decode(empty));
                    }
                }
            }
        }
    }

    [Theory]
    [InlineData(true, 1e9, 2047)]
    [InlineData(true, -1e300, -2048)]
    [InlineData(false, 5000, 4095)]
    [InlineData(false, -3, 0)]
    public void A_value_beyond_a_field_is_encoded_as_its_nearest_end(bool isSigned, double value, double expected)
    {
        var signal = new CanSignal("x", 2, 12) { Type = isSigned ? CanValueType.Signed : CanValueType.Unsigned };
        var data = new byte[2];
        signal.Encode(value, data);
        Assert.Equal(expected, signal.Decode(data));
    }

    /// <summary>Reads python-can's candump and ASC logs of random frames, and returns how many signals were compared.</summary>
    private static int Compare(params string[] databases)
    {
        using var folder = new TempFolder();
        var expected = JsonSerializer.Deserialize<Dictionary<string, Dictionary<string, double[][]>>>(
            PythonScript.Run("logs/Can/write_traffic.py", [folder.Root, .. databases]))!;
        foreach (var (database, extension) in databases.SelectMany(database => new[] { (database, "log"), (database, "asc") }))
        {
            var name = Path.GetFileName(database);
            var reading = TableReading.Of(
                folder.PathOf($"{name}.{extension}"), string.Join(',', expected[name].Keys), new() { Dbc = [database] });
            foreach (var (column, (signal, samples)) in expected[name].Index())
            {
                // canmatrix scales J1939's "not available" like any value. In both signals it begins above raw 0xFAFF.
                var limit = signal switch
                {
                    "EEC1.EngineSpeed" => 0xFAFF * 0.125,
                    "CCVS1.WheelBasedVehicleSpeed" => 0xFAFF / 256.0,
                    _ => double.PositiveInfinity,
                };
                var theirs = samples.Where(sample => sample[1] <= limit).ToList();
                var ours = reading.Rows.FindAll(row => !double.IsNaN(row[column + 1]));
                Assert.True(
                    theirs.Select(sample => sample[0]).SequenceEqual(ours.Select(row => row[0])), $"{signal} in {extension}");
                Assert.All(theirs.Zip(ours), pair =>
                    Assert.Equal(pair.First[1], pair.Second[column + 1], 1e-12 * Math.Max(1, Math.Abs(pair.First[1]))));
            }
        }

        return expected.Values.Sum(signals => signals.Count);
    }
}
