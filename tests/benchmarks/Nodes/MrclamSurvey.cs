using System.Globalization;
using static System.FormattableString;

namespace EmbeddedObserver.Benchmarks.Nodes;

/// <summary>The true poses and the landmarks of an MRCLAM data set, read apart from the product's own readers.</summary>
internal sealed class MrclamSurvey(string folder)
{
    public const int Robots = 5;

    /// <summary>A pose is not interpolated across a longer gap in the truth, in seconds.</summary>
    private const double LongestGap = 0.5;

    private readonly double[][][] poses =
        [.. Enumerable.Range(1, Robots).Select(robot => Rows(folder, $"Robot{robot}_Groundtruth.dat"))];

    /// <summary>The example spec with what replay takes from the log map: the landmarks, and a start at the true poses.</summary>
    public string SpecForNodes(double startTime)
    {
        var start = Enumerable.Range(1, Robots)
            .Select(robot => PoseOf(robot, startTime)!).Select(pose => Invariant($"[{pose[0]}, {pose[1]}, {pose[2]}]"));
        var landmarks =
            Rows(folder, "Landmark_Groundtruth.dat").Select(row => Invariant($"{row[0]} = {{ x = {row[1]}, y = {row[2]} }}"));
        return File.ReadAllText(Checkout.Example("mrclam.toml"))
            .Replace("[agent]\n", $"[agent]\nx0 = [{string.Join(", ", start)}]\nx0_std = 0.05\n", StringComparison.Ordinal)
            + $"\n[landmarks]\n{string.Join('\n', landmarks)}\n";
    }

    /// <summary>The RMS distance from the truth, over the estimates at whose times every robot has one.</summary>
    public double Error(IEnumerable<(double Time, int Robot, double X, double Y)> estimates) => Math.Sqrt((
        from estimate in estimates
        where Enumerable.Range(1, Robots).All(robot => PoseOf(robot, estimate.Time) is not null)
        let pose = PoseOf(estimate.Robot, estimate.Time)!
        select Math.Pow(estimate.X - pose[0], 2) + Math.Pow(estimate.Y - pose[1], 2)).Average());

    private static double[][] Rows(string folder, string name) =>
    [
        .. from line in File.ReadLines(Path.Combine(folder, name))
           where !line.StartsWith('#')
           select line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
               .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray(),
    ];

    /// <summary>x and y by interpolation, and the heading of the row before; null without a truth.</summary>
    private double[]? PoseOf(int robot, double time)
    {
        var rows = poses[robot - 1];
        var found = Array.BinarySearch(rows, [time], Comparer<double[]>.Create((one, other) => one[0].CompareTo(other[0])));
        var after = found >= 0 ? found + 1 : ~found;
        if (after == 0 || after == rows.Length || rows[after][0] - rows[after - 1][0] > LongestGap)
        {
            return null;
        }

        var (first, second) = (rows[after - 1], rows[after]);
        var share = (time - first[0]) / (second[0] - first[0]);
        return [double.Lerp(first[1], second[1], share), double.Lerp(first[2], second[2], share), first[3]];
    }
}
