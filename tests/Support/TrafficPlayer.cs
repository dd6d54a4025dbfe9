using System.Diagnostics;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>Plays a capture into the link of a <see cref="NetworkNamespace"/>, in real time, until it is disposed.</summary>
internal sealed class TrafficPlayer(string capture, int times = 1) : IDisposable
{
    private readonly Process _process = Process.Start(
        new ProcessStartInfo(
            Tool.Find("tcpreplay"),
            ["--quiet", "--timer=nano", $"--loop={times}", "--intf1=sv0", capture]
        )
        {
            RedirectStandardOutput = true,
        }
    );

    public void WaitForEnd() => _process.WaitForExit();

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
