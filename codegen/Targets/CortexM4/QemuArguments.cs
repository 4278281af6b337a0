namespace EmbeddedObserver.Codegen.Targets.CortexM4;

/// <summary>How QEMU is started, by the firmware's Makefile and by the rig.</summary>
internal static class QemuArguments
{
    public const string Machine = "mps2-an386";

    public const string Headless = "-display none -monitor none";

    /// <summary>
    /// The UART on a pseudo-terminal. The multiplexer is there for its buffer, which halves QEMU's work for each byte. No byte
    /// has the value of its escape character.
    /// </summary>
    public const string Uart = "-chardev pty,id=host,mux=on -serial chardev:host -echr 256";

    /// <summary>The semihosting console on a pseudo-terminal.</summary>
    public const string Semihosting = "-chardev pty,id=host -serial none -semihosting-config enable=on,chardev=host";
}
