using System;
using System.Buffers.Binary;
using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;
using EdgeFreqDetect.Tools;

namespace EdgeFreqDetect.Firmware.Tests.WholeProgram;

/// <summary>
/// A fake board for the whole program as it is built for nanoFramework. Its last methods are those of IHardware in
/// tests/FirmwareLibraries, an interface that cannot be referenced from here.
/// </summary>
internal sealed class Esp32(byte[] settingsFile)
{
    private const int BytesPerFrame = 8;
    private const int HighestPin = 21;

    // Half of full scale, with noise 60 dB down.
    private const double Peak = 1 << 30;
    private const double NoiseSpan = 0.00245;

    // It is wired to one board at a time, so the tests that use it must stay in one class.
    private static readonly Assembly Program = new CountingContext().LoadFromAssemblyName(
        new AssemblyName(CountingContext.Firmware)
    );

    private readonly Dictionary<string, byte[]> _flash = new() { [@"I:\edgefreq.conf"] = settingsFile };
    private readonly Random _noise = new(1);
    private SimulatedTime _time;
    private double _adcStartSeconds;
    private double _adcRateHz;
    private int _dmaFrames;
    private long _nextFrame;
    private double _turns;

    public Esp32(string settings)
        : this(Encoding.UTF8.GetBytes(settings)) { }

    public double InstructionsPerSecond { get; init; } = 300_000;

    public Func<double, double> FrequencyHzAt { get; init; } = _ => 50;

    public bool IsFlashFull { get; init; }

    public int SocketError { get; init; }

    public int BrokerAnswer { get; init; }

    public string Password { get; private set; }

    public List<string> Printed { get; } = [];

    public List<double> CollectionSeconds { get; } = [];

    public List<(int Pin, double Seconds)> Rises { get; } = [];

    public List<(string Topic, JsonNode Payload)> Messages { get; } = [];

    /// <summary>How many frames the DMA has overwritten since the first read.</summary>
    public long OverwrittenFrames { get; private set; }

    /// <summary>Powers the board up, and runs it from Main.</summary>
    public Esp32 Run(double seconds)
    {
        PropertyInfo wiring = Program.GetType("EdgeFreqDetect.Firmware.Wiring").GetProperty("Board");
        var hardware = (ByName)DispatchProxy.Create(wiring.PropertyType, typeof(ByName));
        hardware.Target = this;
        wiring.SetValue(null, hardware);
        _time = new SimulatedTime(InstructionsPerSecond, seconds);
        _time.Run(Program.EntryPoint.CreateDelegate<ThreadStart>());
        return this;
    }

    public JsonNode[] Sent(string leaf) =>
        [.. Messages.Where(message => message.Topic == $"edgefreq/meter-3/{leaf}").Select(message => message.Payload)];

    public long Milliseconds() => _time.Milliseconds;

    public void Sleep(int milliseconds) => _time.Sleep(milliseconds);

    public void StartThread(ThreadStart body) => _time.Start(body);

    public void Print(string line) => Printed.Add(line);

    public void CollectGarbage() => CollectionSeconds.Add(_time.Seconds);

    public byte[] ReadFile(string path) => _flash.GetValueOrDefault(path);

    public bool TryWriteFile(string path, string text)
    {
        _flash[path] = Encode(text);
        return !IsFlashFull;
    }

    public static byte[] Encode(string text) => Encoding.UTF8.GetBytes(text);

    // The runtime's strings end at the first zero.
    public static string Decode(byte[] bytes) => Encoding.UTF8.GetString(bytes).Split('\0')[0];

    public static bool HasPin(int number) => number <= HighestPin;

    public void WritePin(int number, bool isHigh)
    {
        if (isHigh)
        {
            Rises.Add((number, _time.Seconds));
        }
    }

    public void StartAdc(int rateHz, int bufferBytes) =>
        (_adcStartSeconds, _adcRateHz, _dmaFrames) = (_time.Seconds, rateHz, bufferBytes / BytesPerFrame);

    public void ReadAdc(byte[] buffer)
    {
        long waitingFrames = (long)((_time.Seconds - _adcStartSeconds) * _adcRateHz) - _nextFrame;
        OverwrittenFrames += _nextFrame > 0 ? Math.Max(0, waitingFrames - _dmaFrames) : 0;
        for (; waitingFrames > _dmaFrames; waitingFrames--)
        {
            NextWord();
        }

        for (int at = 0; at < buffer.Length; at += BytesPerFrame)
        {
            int word = NextWord();
            BinaryPrimitives.WriteInt32LittleEndian(buffer.AsSpan(at), word);
            BinaryPrimitives.WriteInt32LittleEndian(buffer.AsSpan(at + sizeof(int)), word);
        }

        _time.BlockUntil(_adcStartSeconds + (_nextFrame / _adcRateHz));
    }

    public int Dial() => SocketError;

    public int LogIn(string username, string password)
    {
        Password = password;
        return BrokerAnswer;
    }

    public void Publish(string topic, byte[] payload) => Messages.Add((topic, JsonNode.Parse(payload)));

    private int NextWord()
    {
        _turns += FrequencyHzAt(_adcStartSeconds + (_nextFrame++ / _adcRateHz)) / _adcRateHz;
        return (int)(Peak * (Math.Cos(2 * Math.PI * _turns) + (NoiseSpan * (_noise.NextDouble() - 0.5))));
    }

#pragma warning disable CA1852 // DispatchProxy derives from it.
    private class ByName : DispatchProxy
#pragma warning restore CA1852
    {
        public Esp32 Target { get; set; }

        protected override object Invoke(MethodInfo targetMethod, object[] args) =>
            typeof(Esp32).GetMethod(targetMethod.Name).Invoke(Target, args);
    }
}
