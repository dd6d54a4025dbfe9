using System.Runtime.InteropServices;

namespace EdgeFreqDetect.Cli.Commands;

/// <summary>
/// Turns the signals that would kill the program into a request to stop, so that the pins are left safe.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    // SIGXFSZ, on Linux and macOS.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static readonly PosixSignal[] Signals =
    [
        PosixSignal.SIGINT,
        PosixSignal.SIGTERM,
        PosixSignal.SIGHUP,
        PosixSignal.SIGQUIT,
    ];

    private readonly CancellationTokenSource _stop = new();
    private readonly List<PosixSignalRegistration> _registrations;

    public StopSignals()
    {
        _registrations = [.. Signals.Select(signal => PosixSignalRegistration.Create(signal, Handle))];
        if (!OperatingSystem.IsWindows())
        {
            // With this ignored, the write fails in its place, and only that output suffers.
            _registrations.Add(PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true));
        }
    }

    public CancellationToken Token => _stop.Token;

    public void Dispose()
    {
        _registrations.ForEach(registration => registration.Dispose());
        _stop.Dispose();
    }

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = true;
        _stop.Cancel();
    }
}
