using System.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Runtime.Nodes.Launch;

namespace EmbeddedObserver.Cli.Commands.Nodes;

/// <summary>The folder that <c>eobs mosquitto</c> writes. Passwords that are there already are kept.</summary>
internal sealed class MosquittoFolder(string folder)
{
    public string Config { get; } = Path.Combine(folder, "mosquitto.conf");

    /// <summary>Who has been given the broker's private files; null while they are this user's.</summary>
    public BrokerAccount? Owner { get; private set; }

    /// <summary>A path as a line of Mosquitto's config can hold it.</summary>
    public static string ConfigPath(string path) => path.Length == 0 || Path.GetFullPath(path).Any(char.IsControl)
        ? throw new InputException("a path for Mosquitto's config cannot be empty or hold a line break")
        : Path.GetFullPath(path);

    public string Secret(string user) => Path.Combine(folder, "secrets", $"{user}.password");

    public void Write(MosquittoSetup setup)
    {
        var (acl, passwords) = (Path.Combine(ConfigPath(folder), "acl"), Path.Combine(ConfigPath(folder), "passwords"));
        foreach (var path in new[] { Config, acl, passwords }.Where(File.Exists))
        {
            if (!InputFile.ReadText(path).StartsWith(MosquittoSetup.Mark, StringComparison.Ordinal))
            {
                throw new InputException($"{path}: was not written by eobs, so it is left alone; choose another folder");
            }
        }

        WritePrivate(acl, setup.AccessList());
        if (setup.ClientAuthority is null)
        {
            WritePrivate(passwords, setup.Passwords(PasswordOf));
        }

        OutputFile.WriteText(Config, setup.Config(acl, passwords));
    }

    private void WritePrivate(string path, string text) => OutputFile.Write(path, stream =>
    {
        if (!OperatingSystem.IsWindows() && stream is FileStream file)
        {
            File.SetUnixFileMode(file.SafeFileHandle, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            Owner = BrokerAccount.OfThisMachine() is { } account && account.Own(file.SafeFileHandle) ? account : null;
        }

        stream.Write(Encoding.UTF8.GetBytes(text));
    });

    private string PasswordOf(string user)
    {
        var path = Secret(user);
        if (!File.Exists(path))
        {
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
            if (!OperatingSystem.IsWindows())
            {
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            }

            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            using var file = new StreamWriter(path, options);
            file.Write(MosquittoSetup.NewPassword() + "\n");
        }

        return SmallTextFile.Read(path).Split('\n')[0] is { Length: > 0 } password
            ? password
            : throw new InputException($"{path}: is empty; delete it to have a new password made");
    }
}
