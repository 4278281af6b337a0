using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace EmbeddedObserver.Cli.Commands.Nodes;

/// <summary>
/// The user that Mosquitto becomes when root starts it, before it reads its password file and access list. It warns unless those
/// belong to that user and group and are closed to others.
/// </summary>
internal sealed record BrokerAccount(string Name, uint User, uint Group)
{
    /// <summary>Null unless this process is root's, and so may give files away.</summary>
    public static BrokerAccount? OfThisMachine() =>
        OperatingSystem.IsWindows() || !Environment.IsPrivilegedProcess ? null : Named("mosquitto") ?? Named("nobody");

    /// <returns>False where the file system does not allow it.</returns>
    public bool Own(SafeFileHandle file) => fchown((int)file.DangerousGetHandle(), User, Group) == 0;

    private static BrokerAccount? Named(string name)
    {
        // struct passwd starts with two pointers, the user's number and the group's.
        var entry = getpwnam([.. System.Text.Encoding.ASCII.GetBytes(name), 0]);
        return entry == 0
            ? null
            : new BrokerAccount(
                name, (uint)Marshal.ReadInt32(entry, 2 * nint.Size), (uint)Marshal.ReadInt32(entry, 2 * nint.Size + 4));
    }

    [DllImport("libc")]
    private static extern nint getpwnam(byte[] name);

    [DllImport("libc")]
    private static extern int fchown(int file, uint user, uint group);
}
