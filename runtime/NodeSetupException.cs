using System.Security.Cryptography;

namespace EmbeddedObserver.Runtime;

/// <summary>A node's flags, config file or recording cannot be used. The message names the place and the cause.</summary>
public sealed class NodeSetupException : Exception
{
    internal NodeSetupException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }

    /// <summary>Whether the message already says where the user wrote what is wrong.</summary>
    internal bool HasPlace { get; private init; }

    /// <param name="place">A flag, or a config file's line and key; null for options that were given in code.</param>
    /// <param name="cause">What is wrong.</param>
    internal static NodeSetupException At(string? place, string cause) =>
        place is null ? new(cause) : new($"{place}: {cause}") { HasPlace = true };

    /// <summary>Runs something that reads or writes a user's file, and names the file if that fails.</summary>
    internal static T Guard<T>(string path, Func<string, T> use)
    {
        try
        {
            return use(path);
        }
        catch (Exception failure) when (
            failure is IOException or UnauthorizedAccessException or ArgumentException or CryptographicException)
        {
            var cause = Directory.Exists(path) ? "is a folder, not a file"
                : failure is FileNotFoundException or DirectoryNotFoundException && !File.Exists(path) ? "no such file"
                : failure.Message;
            throw new NodeSetupException($"{path}: {cause}", failure);
        }
    }
}
