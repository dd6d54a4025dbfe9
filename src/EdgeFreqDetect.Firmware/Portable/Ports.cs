using System;

namespace EdgeFreqDetect.Firmware;

/// <summary>A stereo ADC behind a DMA buffer. A frame is two little-endian 16-bit words.</summary>
internal interface IAudioInput
{
    /// <summary>How many frames the DMA buffer holds before it overwrites the oldest, without a word.</summary>
    int CapacityFrames { get; }

    /// <summary>Fills a buffer. While it waits, nanoFramework runs no other thread.</summary>
    void Read(byte[] buffer);
}

internal interface IOutputPin
{
    void Write(bool isHigh);
}

internal interface IBoardClock
{
    /// <summary>Monotonic, and from the same crystal as the ADC's clock.</summary>
    long Milliseconds { get; }

    DateTime UtcNow { get; }

    void Sleep(int milliseconds);
}

/// <summary>Wi-Fi and an MQTT client. Any call may block, and any but <see cref="Close"/> may throw.</summary>
internal interface IBrokerLink
{
    bool IsConnected { get; }

    /// <summary>Connects with a retained last will.</summary>
    void Connect(string willTopic, string willPayload);

    /// <summary>With <paramref name="isAcknowledged"/>, returns only once the broker has acknowledged the message.</summary>
    void Publish(string topic, string payload, bool isAcknowledged, bool isRetained);

    void Close();
}

internal interface ITextStore
{
    /// <summary>Null if there is no such file.</summary>
    string? Read(string name);

    void Write(string name, string text);
}
