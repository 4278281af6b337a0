namespace EmbeddedObserver.Designer.Numerics.Sdp;

/// <summary>One copy of the repeated part of a problem, standing for <paramref name="Weight"/> equal ones.</summary>
internal readonly record struct LmiCopy(double[] Parameters, double Weight);

/// <summary>
/// States a semidefinite program in matrix notation:
/// <code>
/// var problem = new LmiProblem();
/// var p = problem.Symmetric(n);
/// problem.RequireSemidefinite(p - a * p * a.Transpose() - q);
/// problem.Minimise(p.Trace());
/// var value = problem.ValueOf(p, SdpSolver.Solve(problem.Build()));
/// </code>
/// Variables and inequalities may also be repeated in each of many copies, which makes the problem block-arrow.
/// </summary>
internal sealed class LmiProblem(params IReadOnlyList<LmiCopy> copies)
{
    private readonly List<double> sharedCost = [], copyCost = [];
    private readonly List<SdpBlock> sharedBlocks = [], copyBlocks = [];

    public AffineMatrix Scalar() => Symmetric(1);

    public AffineMatrix Symmetric(int n, bool inEachCopy = false)
    {
        var coefficients = new Dictionary<int, Matrix>();
        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i <= j; i++)
            {
                var unit = coefficients[NewVariable(inEachCopy)] = Matrices.Zeros(n, n);
                unit[i, j] = unit[j, i] = 1;
            }
        }

        return new AffineMatrix(Matrices.Zeros(n, n), coefficients);
    }

    public AffineMatrix Full(int rows, int columns) => new(
        Matrices.Zeros(rows, columns),
        Enumerable.Range(0, rows * columns).ToDictionary(
            _ => NewVariable(inEachCopy: false), k => Matrix.Build.Dense(rows, columns, (i, j) => i + j * rows == k ? 1 : 0)));

    /// <summary>Requires that the symmetric part of a matrix in the shared variables be positive semidefinite.</summary>
    public void RequireSemidefinite(AffineMatrix matrix) => sharedBlocks.Add(Compile([matrix]));

    /// <summary>Requires the same of Σₖ Parameters[k] · terms[k], in each copy.</summary>
    public void RequireSemidefiniteInEachCopy(params AffineMatrix[] terms) => copyBlocks.Add(Compile(terms));

    /// <summary>
    /// Adds a scalar, less its constant, to the cost. A repeated variable counts in every copy, by the copy's weight.
    /// </summary>
    public void Minimise(AffineMatrix scalar)
    {
        foreach (var (variable, coefficient) in scalar.Coefficients)
        {
            (variable < 0 ? copyCost : sharedCost)[variable < 0 ? ~variable : variable] += coefficient[0, 0];
        }
    }

    public SdpProblem Build()
    {
        var (cost, blocks) = (copyCost.ToArray(), copyBlocks.ToArray());
        var repeated = copies.Select(copy => new SdpGroup(cost, blocks, copy.Parameters, copy.Weight));
        return new SdpProblem([.. sharedCost], [new SdpGroup([], [.. sharedBlocks], [1], 1), .. repeated]);
    }

    public Matrix ValueOf(AffineMatrix matrix, SdpSolution solution, int copy = 0)
    {
        var value = Matrix.Build.DenseOfMatrix(matrix.Constant);
        foreach (var (variable, coefficient) in matrix.Coefficients)
        {
            var index = variable < 0 ? sharedCost.Count + copy * copyCost.Count + ~variable : variable;
            Flat.AddScaled(Flat.Of(value), solution.X[index], Flat.Of(coefficient));
        }

        return value;
    }

    private int NewVariable(bool inEachCopy)
    {
        (inEachCopy ? copyCost : sharedCost).Add(0);
        return inEachCopy ? ~(copyCost.Count - 1) : sharedCost.Count - 1;
    }

    private static SdpBlock Compile(AffineMatrix[] terms)
    {
        SdpEntry[] Gather(Func<AffineMatrix, Matrix?> part) => [.. terms.SelectMany((term, k) => Entries(part(term), k))];

        var variables = terms.SelectMany(term => term.Coefficients.Keys).Distinct().OrderBy(id => id >= 0).ThenBy(Math.Abs);
        var compiled = variables.Select(id => new SdpTerm(id, Gather(term => term.Coefficients.GetValueOrDefault(id))));
        return new SdpBlock(
            terms[0].Constant.RowCount, Gather(term => term.Constant), [.. compiled.Where(term => term.Entries.Length > 0)]);
    }

    private static IEnumerable<SdpEntry> Entries(Matrix? matrix, int parameter)
    {
        for (var j = 0; j < matrix?.ColumnCount; j++)
        {
            for (var i = 0; i <= j; i++)
            {
                if ((matrix[i, j] + matrix[j, i]) / (i == j ? 4 : 2) is not 0 and var value)
                {
                    yield return new SdpEntry(i, j, parameter, value);
                }
            }
        }
    }
}
