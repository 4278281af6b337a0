using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Designer.Numerics.Sdp;

/// <summary>
/// The Newton system M Δx = r. M couples a group's variables only to each other and to the shared ones, so eliminating the groups
/// first gives a Cholesky factor without fill, in time and memory that are linear in the number of groups.
/// </summary>
internal sealed class ArrowSystem
{
    private readonly int shared;
    private readonly double[] corner;

    /// <summary>For each group, the columns of its own variables: first their own rows, then the shared rows.</summary>
    private readonly (int Own, double[] Columns)[] panels;

    public ArrowSystem(SdpProblem problem)
    {
        shared = problem.SharedCost.Length;
        corner = new double[shared * shared];
        panels = [.. problem.Groups.Select(group => group.Cost.Length).Select(own => (own, new double[own * (own + shared)]))];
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

    /// <summary>Factorises M with its diagonal raised by that share. False when even that is not positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factorise(double shift)
    {
        RaiseDiagonal(corner, shared, shared, shift);
        foreach (var (own, columns) in panels)
        {
            RaiseDiagonal(columns, own + shared, own, shift);
            if (!Triangular.Cholesky(columns, own + shared, own))
            {
                return false;
            }

            for (var k = 0; k < own; k++)
            {
                var tail = columns.AsSpan(own + k * (own + shared), shared);
                for (var j = 0; j < shared; j++)
                {
                    Flat.AddScaled(corner.AsSpan(j + j * shared), -tail[j], tail[j..]);
                }
            }
        }

        return Triangular.Cholesky(corner, shared);
    }

    /// <summary>The Δx for a right-hand side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(double[] right)
    {
        double[] r = [.. right];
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

        return r;
    }

    /// <summary>A variable that is in no inequality has a zero there; 1 in its place holds it still.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RaiseDiagonal(double[] columns, int rows, int count, double shift)
    {
        for (var j = 0; j < count; j++)
        {
            ref var entry = ref columns[j + j * rows];
            entry = entry == 0 ? 1 : entry * (1 + shift);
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
            var known = Flat.Dot(own[(j + 1)..], columns.AsSpan(j + 1 + j * rows))
                + Flat.Dot(rest, columns.AsSpan(own.Length + j * rows));
            own[j] = (own[j] - known) / columns[j + j * rows];
        }
    }
}
