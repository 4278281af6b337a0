using System.Runtime.InteropServices;
using System.Text;
using EmbeddedObserver.Runtime.Platform;
using EmbeddedObserver.Runtime.Sensors.Can;
using Microsoft.Win32.SafeHandles;

namespace EmbeddedObserver.Runtime.Tests.Sensors.Can;

/// <summary>The driver on one end of a socket pair. The frames' bytes are those of python-can's build_can_frame.</summary>
public sealed class SocketCanPortTests : IDisposable
{
    private const int Local = 1, SequencedPackets = 5, NonBlocking = 0x800;

    private readonly SocketCanPort port;
    private readonly SafeFileHandle kernel;

    public SocketCanPortTests()
    {
        Require.Linux();
        var ends = new int[2];
        Assert.Equal(0, SocketPair(Local, SequencedPackets | NonBlocking, 0, ends));
        port = new SocketCanPort(new SafeFileHandle(ends[0], ownsHandle: true));
        kernel = new SafeFileHandle(ends[1], ownsHandle: true);
    }

    [Theory]
    [InlineData("2301000002000000E803000000000000", "t1232E803\r")]
    [InlineData("00F1FE98080000000102030405060708", "T18FEF10080102030405060708\r")]
    [InlineData("FF0700000C0000000102030405060708090A0B0C", "d7FF90102030405060708090A0B0C\r")]
    public void A_frame_of_the_kernel_and_its_line_turn_into_each_other(string frame, string line)
    {
        var bytes = Convert.FromHexString(frame.Length > 32 ? frame.PadRight(2 * 72, '0') : frame);
        Libc.Write(kernel, bytes, bytes.Length);
        Assert.Equal(line, ReadLines());

        Assert.True(port.Write(Encoding.ASCII.GetBytes(line), 0));
        Assert.Equal(bytes, Sent());
    }

    [Theory]
    [InlineData("23010040020000000000000000000000")]
    [InlineData("04000020080000000004000000000000")]
    [InlineData("23010000400000000000000000000000")]
    [InlineData("2301")]
    public void Remote_requests_error_frames_and_impossible_frames_give_no_line(string frame)
    {
        Libc.Write(kernel, Convert.FromHexString(frame), frame.Length / 2);
        Assert.Equal("", ReadLines());
    }

    [Fact]
    public void Frames_for_which_the_queue_has_no_room_follow_in_order_and_hold_up_newer_ones()
    {
        const int Frames = 2000;
        Assert.True(
            port.Write(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, Frames).Select(id => $"t{id:X3}0\r"))), 0));
        Assert.False(port.Write("t7FF0\r"u8, 0));

        for (var id = 0; id < Frames; id++)
        {
            port.IsDrained();
            Assert.Equal(id, BitConverter.ToInt32(Sent()));
        }

        Assert.True(port.IsDrained());
    }

    [Fact]
    public void An_interface_that_has_gone_or_never_was_is_an_error()
    {
        kernel.Dispose();
        Assert.Throws<IOException>(ReadLines);
        Assert.Equal("no such network interface", Assert.Throws<IOException>(() => SocketCanPort.Open("eobs-none0")).Message);
    }

    public void Dispose()
    {
        port.Dispose();
        kernel.Dispose();
    }

    [DllImport("libc", EntryPoint = "socketpair")]
    private static extern int SocketPair(int family, int type, int protocol, [Out] int[] ends);

    private string ReadLines()
    {
        var buffer = new byte[4096];
        return Encoding.ASCII.GetString(buffer, 0, port.Read(buffer));
    }

    private byte[] Sent()
    {
        var buffer = new byte[100];
        return buffer[..(int)Libc.Read(kernel, buffer, buffer.Length)];
    }
}
