namespace EmbeddedObserver.Designer;

/// <summary>A file or argument cannot be used. The message names the file, the place and the cause.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }

    internal static InputException At(string file, long line, string cause) => new($"{file}:{line}: {cause}");
}
