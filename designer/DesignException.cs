namespace EmbeddedObserver.Designer;

/// <summary>The input is well formed, but no design meets it. The message gives the cause and what to change.</summary>
public sealed class DesignException : Exception
{
    internal DesignException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
