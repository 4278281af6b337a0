namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>
/// Rows of sums from which a step gets the mean of its inputs. One value picked from a faster input would alias its vibration.
/// </summary>
internal sealed class InputMeans(int rows, int inputs)
{
    private readonly double[] sums = new double[rows * inputs];
    private readonly int[] counts = new int[rows * inputs];

    /// <summary>Adds the values that are present.</summary>
    public void Add(int row, ReadOnlySpan<double> u)
    {
        for (var input = 0; input < inputs; input++)
        {
            if (double.IsFinite(u[input]))
            {
                Add((row * inputs) + input, u[input], 1);
            }
        }
    }

    /// <summary>Adds one row to another, and clears it.</summary>
    public void Move(int from, int to)
    {
        for (var input = 0; input < inputs; input++)
        {
            if (counts[(from * inputs) + input] is var count and > 0)
            {
                Add((to * inputs) + input, sums[(from * inputs) + input], count);
            }
        }

        Clear(from);
    }

    /// <summary>Writes the mean of each input that has had a value, and leaves the others.</summary>
    public void CopyTo(int row, Span<double> u)
    {
        for (var input = 0; input < inputs; input++)
        {
            var place = (row * inputs) + input;
            u[input] = counts[place] > 0 ? sums[place] / counts[place] : u[input];
        }
    }

    public void Clear(int row) => counts.AsSpan(row * inputs, inputs).Clear();

    private void Add(int place, double sum, int count)
    {
        sums[place] = counts[place] == 0 ? sum : sums[place] + sum;
        counts[place] += count;
    }
}
