namespace EmbeddedObserver.Designer.Numerics.Sdp;

/// <summary>
/// How far an iterate is from optimal. The dual problem is: maximise −⟨F₀, Y⟩ subject to ⟨Fᵢ, Y⟩ = cᵢ and Y ⪰ 0.
/// The cost is scaled so that its largest entry is 1.
/// </summary>
internal sealed class Residuals
{
    /// <summary>
    /// An objective this many times larger than the residuals could explain proves the other problem infeasible.
    /// </summary>
    private const double Divergence = 1e9;

    private double primal, largestConstant, dualObjective;

    public Residuals(BlockIterate[] blocks, double[] cost, double[] x)
    {
        Products = new double[x.Length];
        foreach (var block in blocks)
        {
            block.Measure(x, this);
        }

        var products = SumOfMagnitudes(Products);
        Flat.AddScaled(Products, -1, cost);
        Objective = Flat.Dot(cost, x);
        Dual = SumOfMagnitudes(Products);
        var gap = Math.Max(Gap, Math.Abs(Objective - dualObjective)) / Math.Max(1, Math.Abs(Objective));
        Error = Math.Max(gap, Math.Max(primal, Dual / Math.Max(1, SumOfMagnitudes(cost))));
        ProvesInfeasible = dualObjective > Divergence * (1 + largestConstant) * products;
        ProvesUnbounded = -Objective > Divergence * (1 + largestConstant) * (1 + primal);
    }

    /// <summary>⟨Fᵢ, Y⟩ − cᵢ.</summary>
    public double[] Products { get; }

    /// <summary>The 1-norm of those.</summary>
    public double Dual { get; }

    public double Objective { get; }

    /// <summary>⟨Y, S⟩.</summary>
    public double Gap { get; private set; }

    public double Error { get; }

    public bool ProvesInfeasible { get; }

    public bool ProvesUnbounded { get; }

    public static double SumOfMagnitudes(double[] values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += Math.Abs(value);
        }

        return sum;
    }

    /// <summary>Takes in one block: ‖F(x) − S‖, ‖F₀‖, −⟨F₀, Y⟩ and ⟨Y, S⟩.</summary>
    public void Add(double residual, double constant, double objective, double gap)
    {
        primal = Math.Max(primal, residual / (1 + constant));
        largestConstant = Math.Max(largestConstant, constant);
        dualObjective += objective;
        Gap += gap;
    }
}
