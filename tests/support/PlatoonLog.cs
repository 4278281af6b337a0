using System.Globalization;

namespace EmbeddedObserver.Tests;

/// <summary>
/// A simulated log of the platoon example's five cars at 10 Hz, with the columns Time, then for each car X (its sample), True
/// (its position), V (its speed) and Gap (its sample of the distance to the car ahead, less <see cref="CarLength"/>).
/// </summary>
internal sealed record PlatoonLog(int Rows)
{
    public const int Cars = 5;
    public const double CarLength = 4.5;

    private const int Substeps = 20;
    private const double Substep = 0.1 / Substeps;

    public double SensorStd { get; init; } = 1.5;

    public double GapStd { get; init; } = 0.1;

    /// <summary>As a multiple of the disturbance that the example assumes.</summary>
    public double Disturbance { get; init; } = 1;

    /// <summary>Spoils a position sample, given its row, its car and its error; NaN leaves the cell empty.</summary>
    public Func<int, int, double, double> Fault { get; init; } = (_, _, error) => error;

    public IEnumerable<string> Lines()
    {
        var random = new Random(1);
        var cars = Enumerable.Range(0, Cars).Select(car => new double[] { -20 * car, 0, 0 }).ToArray();
        yield return "Time" + string.Concat(Enumerable.Range(1, Cars).Select(i => $",X{i},True{i},V{i},Gap{i}"));
        for (var row = 0; row < Rows; row++)
        {
            var cells = cars.SelectMany((x, car) => (double[])
            [
                x[0] + Fault(row, car + 1, SensorStd * Normal()), x[0], x[1],
                car == 0 ? double.NaN : cars[car - 1][0] - x[0] - CarLength + GapStd * Normal(),
            ]);
            yield return string.Join(',', cells.Prepend(row / 10.0).Select(
                cell => double.IsNaN(cell) ? "" : Math.Round(cell, 4).ToString(CultureInfo.InvariantCulture)));
            foreach (var x in cars)
            {
                for (var k = 0; k < Substeps; k++)
                {
                    x[0] += Substep * x[1];
                    x[1] += Substep * x[2];
                    x[2] += -2 * Substep * x[2] + 2 * Disturbance * Math.Sqrt(Substep) * Normal();
                }
            }
        }

        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
    }

    public string WriteTo(TempFolder folder, string name = "drive.csv") => folder.Write(name, string.Join('\n', Lines()) + "\n");
}
