using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Designer.Numerics.Sdp;

/// <summary>
/// One block's share of the interior-point iterate: the slack S, which tends to F(x), the dual matrix Y, and their steps.
/// The direction is that of Helmberg, Rendl, Vanderbei and Wolkowicz (1996): YS = μI is linearised and ΔY symmetrised.
/// </summary>
/// <param name="block">The inequality.</param>
/// <param name="parameters">Those of its group.</param>
/// <param name="groupIndex">That group's place in the problem.</param>
/// <param name="offset">Where the group's own variables start in x.</param>
/// <param name="scratch">Room for two matrices, which all blocks share.</param>
internal sealed class BlockIterate(SdpBlock block, double[] parameters, int groupIndex, int offset, double[] scratch)
{
    private readonly int n = block.Size;
    private readonly double[] state = new double[6 * block.Size * block.Size];

    private Span<double> S => Part(state, 0);

    private Span<double> Y => Part(state, 1);

    private Span<double> StepOfS => Part(state, 2);

    private Span<double> StepOfY => Part(state, 3);

    private Span<double> InverseOfS => Part(state, 4);

    /// <summary>F(x) − S.</summary>
    private Span<double> Residual => Part(state, 5);

    /// <summary>Adds ‖Fᵢ‖ to each variable's size, and returns the largest norm of F₀ and the Fᵢ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AddSizes(double[] sizes)
    {
        var largest = Norm(block.Constant);
        foreach (var term in block.Terms)
        {
            sizes[term.IndexIn(offset)] += Norm(term.Entries);
            largest = Math.Max(largest, Norm(term.Entries));
        }

        return largest;
    }

    public void Start(double slack, double dual)
    {
        for (var i = 0; i < n; i++)
        {
            (S[i + i * n], Y[i + i * n]) = (slack, dual);
        }
    }

    /// <summary>Updates the residual and adds this block's share to the measures of the iterate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(double[] x, Residuals residuals)
    {
        var residual = Residual;
        residual.Clear();
        Add(residual, block.Constant, 1);
        var constant = Math.Sqrt(Flat.Dot(residual, residual));
        AddTerms(residual, x);
        Flat.AddScaled(residual, -1, S);
        AddProducts(Y, residuals.Products);
        residuals.Add(Math.Sqrt(Flat.Dot(residual, residual)), constant, -Inner(block.Constant, Y), Flat.Dot(Y, S));
    }

    /// <summary>Adds Mᵢⱼ = ⟨Fⱼ, Y Fᵢ S⁻¹⟩.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(ArrowSystem system)
    {
        Span<double> inverse = InverseOfS, left = Part(scratch, 0), product = Part(scratch, 1);
        S.CopyTo(left);
        Triangular.Cholesky(left, n);
        Triangular.InvertFromCholesky(left, inverse, n);
        var terms = block.Terms;
        for (var i = 0; i < terms.Length; i++)
        {
            left.Clear();
            foreach (var entry in terms[i].Entries)
            {
                var value = entry.Value * parameters[entry.Parameter];
                Flat.AddScaled(left[(entry.Column * n)..], value, inverse.Slice(entry.Row * n, n));
                Flat.AddScaled(left[(entry.Row * n)..], value, inverse.Slice(entry.Column * n, n));
            }

            Flat.MultiplyByTranspose(Y, left, product, n, n, n);
            for (var j = i; j < terms.Length; j++)
            {
                system.Add(groupIndex, terms[i].Variable, terms[j].Variable, Inner(terms[j].Entries, product));
            }
        }
    }

    /// <summary>
    /// Sets the step for Δx = 0 that aims at YS = μI, and adds its ⟨Fᵢ, ΔY⟩ to <paramref name="products"/>. A corrector also
    /// makes up for the term ΔY ΔS of the step before.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Aim(double mu, bool corrector, double[] products)
    {
        // ΔS = F(x) − S and ΔY = (μI − Y ΔS − ΔY′ΔS′) S⁻¹ − Y
        Span<double> sum = Part(scratch, 0), product = Part(scratch, 1), step = StepOfY;
        Flat.Multiply(Y, Residual, sum, n, n, n);
        if (corrector)
        {
            Flat.Multiply(step, StepOfS, product, n, n, n);
            Flat.AddScaled(sum, 1, product);
        }

        Flat.Multiply(sum, InverseOfS, product, n, n, n);
        step.Clear();
        Flat.AddScaled(step, mu, InverseOfS);
        Flat.AddScaled(step, -1, product);
        Flat.AddScaled(step, -1, Y);
        Residual.CopyTo(StepOfS);
        AddProducts(step, products);
    }

    /// <summary>Adds what a change of x brings to the step, and adds the new ⟨Fᵢ, ΔY⟩ to <paramref name="products"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Extend(double[] change, double[] products)
    {
        Flat.AddScaled(StepOfY, -1, Response(change));
        Flat.Symmetrise(StepOfY, n);
        AddTerms(StepOfS, change);
        AddProducts(StepOfY, products);
    }

    /// <summary>Adds this block's share of M · change, without the rounding that forming M brings.</summary>
    public void AddImage(double[] change, double[] image) => AddProducts(Response(change), image);

    /// <summary>Whether S, or Y, is still positive definite after a step of this length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Allows(double length, bool dual)
    {
        var trial = Part(scratch, 0);
        (dual ? Y : S).CopyTo(trial);
        Flat.AddScaled(trial, length, dual ? StepOfY : StepOfS);
        return Triangular.Cholesky(trial, n);
    }

    /// <summary>⟨Y, S⟩ after steps of these lengths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double GapAfter(double primal, double dual)
    {
        Span<double> s = S, y = Y, stepOfS = StepOfS, stepOfY = StepOfY;
        var gap = 0.0;
        for (var i = 0; i < s.Length; i++)
        {
            gap += (s[i] + primal * stepOfS[i]) * (y[i] + dual * stepOfY[i]);
        }

        return gap;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(double primal, double dual)
    {
        Flat.AddScaled(S, primal, StepOfS);
        Flat.AddScaled(Y, dual, StepOfY);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Part(double[] matrices, int index) => matrices.AsSpan(index * n * n, n * n);

    /// <summary>Y (Σ changeᵢ Fᵢ) S⁻¹, in the scratch space.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> Response(double[] change)
    {
        Span<double> result = Part(scratch, 0), product = Part(scratch, 1);
        result.Clear();
        AddTerms(result, change);
        Flat.Multiply(Y, result, product, n, n, n);
        Flat.Multiply(product, InverseOfS, result, n, n, n);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Norm(SdpEntry[] entries)
    {
        var matrix = Part(scratch, 0);
        matrix.Clear();
        Add(matrix, entries, 1);
        return Math.Sqrt(Flat.Dot(matrix, matrix));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Span<double> matrix, SdpEntry[] entries, double factor)
    {
        foreach (var entry in entries)
        {
            var value = factor * entry.Value * parameters[entry.Parameter];
            matrix[entry.Row + entry.Column * n] += value;
            matrix[entry.Column + entry.Row * n] += value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Inner(SdpEntry[] entries, ReadOnlySpan<double> matrix)
    {
        var sum = 0.0;
        foreach (var entry in entries)
        {
            var pair = matrix[entry.Row + entry.Column * n] + matrix[entry.Column + entry.Row * n];
            sum += entry.Value * parameters[entry.Parameter] * pair;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTerms(Span<double> matrix, double[] x)
    {
        foreach (var term in block.Terms)
        {
            Add(matrix, term.Entries, x[term.IndexIn(offset)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(ReadOnlySpan<double> matrix, double[] products)
    {
        foreach (var term in block.Terms)
        {
            products[term.IndexIn(offset)] += Inner(term.Entries, matrix);
        }
    }
}
