namespace EmbeddedObserver.Designer.Numerics.Sdp;

/// <summary>A matrix that is affine in the variables of an <see cref="LmiProblem"/>. A plain matrix converts to one.</summary>
internal sealed class AffineMatrix(Matrix constant, IReadOnlyDictionary<int, Matrix> coefficients)
{
    public Matrix Constant => constant;

    /// <summary>By variable, numbered as in <see cref="SdpTerm"/>.</summary>
    public IReadOnlyDictionary<int, Matrix> Coefficients => coefficients;

    public static implicit operator AffineMatrix(Matrix value) => new(value, new Dictionary<int, Matrix>());

    public static AffineMatrix operator +(AffineMatrix left, AffineMatrix right)
    {
        var sum = left.Coefficients.ToDictionary();
        foreach (var (variable, coefficient) in right.Coefficients)
        {
            sum[variable] = sum.TryGetValue(variable, out var other) ? other + coefficient : coefficient;
        }

        return new AffineMatrix(left.Constant + right.Constant, sum);
    }

    public static AffineMatrix operator -(AffineMatrix left, AffineMatrix right) => left + -right;

    public static AffineMatrix operator -(AffineMatrix value) => -1 * value;

    public static AffineMatrix operator *(double factor, AffineMatrix value) => value.Map(part => factor * part);

    public static AffineMatrix operator *(Matrix left, AffineMatrix right) => right.Map(part => left * part);

    public static AffineMatrix operator *(AffineMatrix left, Matrix right) => left.Map(part => part * right);

    /// <summary>A block matrix, row by row; null is a block of zeros. Each block row and column needs one matrix.</summary>
    public static AffineMatrix Blocks(params AffineMatrix?[][] rows)
    {
        Matrix Assemble(Func<AffineMatrix, Matrix> part) =>
            Matrices.Blocks(Array.ConvertAll(rows, row => Array.ConvertAll(row, block => block is null ? null : part(block))));

        var variables = rows.SelectMany(row => row).SelectMany(block => block?.Coefficients.Keys ?? []).Distinct();
        return new AffineMatrix(
            Assemble(block => block.Constant),
            variables.ToDictionary(
                variable => variable,
                variable => Assemble(block => block.Coefficients.GetValueOrDefault(variable) ?? 0 * block.Constant)));
    }

    public AffineMatrix Transpose() => Map(part => part.Transpose());

    public AffineMatrix Trace() => Map(part => Matrix.Build.Dense(1, 1, part.Trace()));

    /// <summary>This scalar times a matrix.</summary>
    public AffineMatrix Times(Matrix matrix) => Map(part => part[0, 0] * matrix);

    /// <summary>The image under a linear map.</summary>
    private AffineMatrix Map(Func<Matrix, Matrix> map) =>
        new(map(constant), coefficients.ToDictionary(pair => pair.Key, pair => map(pair.Value)));
}
