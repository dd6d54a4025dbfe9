using System.Threading;

namespace EdgeFreqDetect.Firmware;

/// <summary>
/// What lies behind this folder's declarations. They stand for the few members of nanoFramework's libraries that
/// Device/ calls, with the real signatures and values, since CI cannot restore those packages. A test supplies this.
/// </summary>
internal interface IHardware
{
    long Milliseconds();

    void Sleep(int milliseconds);

    void StartThread(ThreadStart body);

    void Print(string line);

    void CollectGarbage();

    /// <summary>Null if there is no such file.</summary>
    byte[]? ReadFile(string path);

    bool TryWriteFile(string path, string text);

    byte[] Encode(string text);

    string Decode(byte[] bytes);

    bool HasPin(int number);

    void WritePin(int number, bool isHigh);

    void StartAdc(int rateHz, int bufferBytes);

    void ReadAdc(byte[] buffer);

    /// <summary>0 if the broker's port takes a connection, and otherwise the socket's error.</summary>
    int Dial();

    /// <summary>The broker's return code, or -1 if it does not answer.</summary>
    int LogIn(string? username, string? password);

    void Publish(string topic, byte[] payload);
}

internal static class Wiring
{
    public static IHardware Board { get; set; } = null!;
}
