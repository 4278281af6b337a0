namespace EmbeddedObserver.Designer.Formulas;

/// <summary>A mistake in the text of a formula.</summary>
internal sealed class FormulaException(int offset, string cause) : Exception(cause)
{
    /// <summary>The number of characters before the mistake.</summary>
    public int Offset => offset;
}
