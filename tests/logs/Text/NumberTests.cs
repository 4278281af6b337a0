using System.Globalization;
using System.Text;
using EmbeddedObserver.Logs.Text;
using EmbeddedObserver.Runtime.Tests;

namespace EmbeddedObserver.Logs.Tests.Text;

public sealed class NumberTests
{
    [Fact]
    public void Numbers_are_printed_and_read_exactly_as_the_runtime_does() => Fuzz.Run(20, random =>
    {
        var bytes = new byte[ShortestDigits.MostBytes];
        for (var i = 0; i < 5000; i++)
        {
            var scale = Math.Pow(10, random.Next(-6, 17));
            var value = (random.Next(2) == 0 ? -1 : 1) * random.Next(6) switch
            {
                0 => Math.Round(random.NextDouble() * scale, random.Next(8)),
                1 => Math.ScaleB(random.Next(1, 1 << random.Next(1, 31)), random.Next(-40, 30)),
                2 => BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(scale) + random.Next(-3, 4)),
                3 => (float)(random.NextDouble() * scale),
                _ => random.NextDouble() * scale,
            };
            var expected = value.ToString(CultureInfo.InvariantCulture);
            var printed = Encoding.ASCII.GetString(bytes, 0, ShortestDigits.Write(value, bytes));
            NumberText.TryParse(expected, '.', out var read);
            if (printed != expected || read != double.Parse(expected, CultureInfo.InvariantCulture))
            {
                Assert.Fail($"{expected} is printed as {printed}, or is misread");
            }
        }
    });

    [Fact]
    public void Text_that_is_nearly_a_number_is_one_only_if_the_runtime_says_so() => Fuzz.Run(5, random =>
    {
        for (var i = 0; i < 5000; i++)
        {
            var text = random.GetString("0011234567899.eE+-", random.Next(1, random.Next(2) == 0 ? 7 : 26)) + "1";
            var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var expected);
            var isRead = NumberText.TryParse(text, '.', out var value);

            // Several points may mark thousands.
            if (text.Count('.') < 2 && (isRead != isNumber || (isNumber && double.IsFinite(expected) && value != expected)))
            {
                Assert.Fail($"{text} is read as {value}");
            }
        }
    });
}
