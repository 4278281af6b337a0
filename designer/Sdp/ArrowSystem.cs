using System.Runtime.CompilerServices;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Sdp;

/// <summary>
/// The Newton system M Δx = r. M couples a group's variables only to each other and to the shared ones, so eliminating the groups
/// first gives a Cholesky factor without fill, in time and memory that are linear in the number of groups.
/// </summary>
internal sealed class ArrowSystem
{
    /// <summary>A pivot that cancellation has left below this share of its diagonal entry is noise.</summary>
    private const double PivotFloor = 1e-15;

    private readonly int shared;
    private readonly double[] corner, diagonal;

    /// <summary>For each group, the columns of its own variables: first their own rows, then the shared rows.</summary>
    private readonly (int Own, double[] Columns)[] panels;

    public ArrowSystem(SdpProblem problem)
    {
        shared = problem.SharedCost.Length;
        corner = new double[shared * shared];
        panels = [.. problem.Groups.Select(group => group.Cost.Length).Select(own => (own, new double[own * (own + shared)]))];
        diagonal = new double[shared + panels.Max(panel => panel.Own)];
    }

    public void Clear()
    {
        Array.Clear(corner);
        foreach (var panel in panels)
        {
            Array.Clear(panel.Columns);
        }
    }

    /// <summary>Adds to the entry of two variables, named in the order of <see cref="SdpBlock.Terms"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int group, int first, int second, double value)
    {
        if (first >= 0)
        {
            corner[second + first * shared] += value;
        }
        else
        {
            var (own, columns) = panels[group];
            columns[(second < 0 ? ~second : own + second) + ~first * (own + shared)] += value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise()
    {
        ReadDiagonal(corner, shared, diagonal.AsSpan(0, shared));
        foreach (var (own, columns) in panels)
        {
            ReadDiagonal(columns, own + shared, diagonal.AsSpan(shared, own));
            Eliminate(columns, own + shared, diagonal.AsSpan(shared, own));
            for (var k = 0; k < own; k++)
            {
                var tail = columns.AsSpan(own + k * (own + shared), shared);
                for (var j = 0; j < shared; j++)
                {
                    Flat.AddScaled(corner.AsSpan(j + j * shared), -tail[j], tail[j..]);
                }
            }
        }

        Eliminate(corner, shared, diagonal.AsSpan(0, shared));
    }

    /// <summary>Overwrites r with Δx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] r)
    {
        var head = r.AsSpan(0, shared);
        var offset = shared;
        foreach (var (own, columns) in panels)
        {
            Forward(columns, r.AsSpan(offset, own), head);
            offset += own;
        }

        Forward(corner, head, []);
        Backward(corner, head, []);
        offset = shared;
        foreach (var (own, columns) in panels)
        {
            Backward(columns, r.AsSpan(offset, own), head);
            offset += own;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReadDiagonal(double[] columns, int rows, Span<double> diagonal)
    {
        for (var j = 0; j < diagonal.Length; j++)
        {
            diagonal[j] = columns[j + j * rows];
        }
    }

    /// <summary>Cholesky on the leading columns. A pivot that is noise becomes infinite, which holds its variable still.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Eliminate(double[] columns, int rows, ReadOnlySpan<double> diagonal)
    {
        for (var j = 0; j < diagonal.Length; j++)
        {
            var column = columns.AsSpan(j + j * rows, rows - j);
            for (var k = 0; k < j; k++)
            {
                Flat.AddScaled(column, -columns[j + k * rows], columns.AsSpan(j + k * rows, rows - j));
            }

            var root = column[0] > PivotFloor * Math.Abs(diagonal[j]) ? Math.Sqrt(column[0]) : double.PositiveInfinity;
            foreach (ref var entry in column)
            {
                entry /= root;
            }

            column[0] = root;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward(double[] columns, Span<double> own, Span<double> rest)
    {
        var rows = own.Length + rest.Length;
        for (var j = 0; j < own.Length; j++)
        {
            own[j] /= columns[j + j * rows];
            Flat.AddScaled(own[(j + 1)..], -own[j], columns.AsSpan(j + 1 + j * rows, own.Length - j - 1));
            Flat.AddScaled(rest, -own[j], columns.AsSpan(own.Length + j * rows, rest.Length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward(double[] columns, Span<double> own, ReadOnlySpan<double> rest)
    {
        var rows = own.Length + rest.Length;
        for (var j = own.Length - 1; j >= 0; j--)
        {
            var known = Flat.Dot(own[(j + 1)..], columns.AsSpan(j + 1 + j * rows)) + Flat.Dot(rest, columns.AsSpan(own.Length + j * rows));
            own[j] = (own[j] - known) / columns[j + j * rows];
        }
    }
}
