using System.Text;

namespace EmbeddedObserver.Logs.Tests.Csv;

public sealed class CsvWriterTests
{
    [Fact]
    public void Text_stays_text_in_a_spreadsheet() => Assert.Equal(
        "θ,'=1+1,'@a,'-x,' +y,\"a,\"\"b\"\"\",\"c;d\"\n",
        Written(csv => csv.Header(["θ", "=1+1", "@a", "-x", " +y", "a,\"b\"", "c;d"])));

    [Fact]
    public void Numbers_keep_every_bit_and_times_lose_their_rounding_error() => Assert.Equal(
        "0.3,0.30000000000000004,-1E-300,,\n",
        Written(csv =>
        {
            csv.Time(3 * 0.1);
            csv.Numbers([3 * 0.1, -1e-300, double.NaN, double.PositiveInfinity]);
            csv.EndRow();
        }));

    [Fact]
    public void Nothing_is_lost_where_the_buffer_ends() => Assert.Equal(
        string.Join(',', Enumerable.Repeat("-2.2250738585072014E-308", 10_000)),
        Written(csv => csv.Numbers([.. Enumerable.Repeat(-2.2250738585072014E-308, 10_000)])));

    private static string Written(Action<CsvWriter> write)
    {
        using var stream = new MemoryStream();
        using (var csv = new CsvWriter(stream))
        {
            write(csv);
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
