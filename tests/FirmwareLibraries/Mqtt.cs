using System;
using System.Collections;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using EdgeFreqDetect.Firmware;
using nanoFramework.M2Mqtt.Exceptions;
using nanoFramework.M2Mqtt.Messages;

namespace nanoFramework.M2Mqtt
{
    internal enum MqttSslProtocols
    {
        None = 0,
        TLSv1_2 = 4,
    }

    internal interface IMqttClient
    {
        delegate void MqttMsgPublishedEventHandler(object sender, MqttMsgPublishedEventArgs e);
    }

    internal sealed class MqttSettings
    {
        public bool ValidateServerCertificate { get; set; }
    }

    internal sealed class MqttClient
    {
        private ushort _lastId;

        public MqttClient(
            string brokerHostName,
            int brokerPort,
            bool secure,
            X509Certificate? caCert,
            X509Certificate? clientCert,
            MqttSslProtocols sslProtocol
        ) => Settings = new MqttSettings();

        public event IMqttClient.MqttMsgPublishedEventHandler? MqttMsgPublished;

        public MqttSettings Settings { get; }

        public bool IsConnected { get; private set; }

        public MqttReasonCode Connect(
            string clientId,
            string? username,
            string? password,
            bool willRetain,
            MqttQoSLevel willQosLevel,
            bool willFlag,
            string willTopic,
            string willMessage,
            bool cleanSession,
            ushort keepAlivePeriod
        )
        {
            if (Wiring.Board.Dial() is not 0 and var error)
            {
                throw new MqttConnectionException("", new SocketException((SocketError)error));
            }

            int answer = Wiring.Board.LogIn(username, password);
            IsConnected = answer == 0;
            return answer >= 0 ? (MqttReasonCode)answer : throw new MqttCommunicationException();
        }

        public ushort Publish(
            string topic,
            byte[] message,
            string? contentType,
            ArrayList? userProperties,
            MqttQoSLevel qosLevel,
            bool retain
        )
        {
            Wiring.Board.Publish(topic, message);
            _lastId++;
            if (qosLevel != MqttQoSLevel.AtMostOnce)
            {
                MqttMsgPublished?.Invoke(this, new MqttMsgPublishedEventArgs(_lastId, isPublished: true));
            }

            return _lastId;
        }

        public void Close() => IsConnected = false;
    }
}

namespace nanoFramework.M2Mqtt.Exceptions
{
    internal sealed class MqttCommunicationException : Exception;

    internal sealed class MqttConnectionException(string message, Exception innerException)
        : Exception(message, innerException);
}

namespace nanoFramework.M2Mqtt.Messages
{
    internal enum MqttQoSLevel
    {
        AtMostOnce = 0,
        AtLeastOnce = 1,
    }

    internal enum MqttReasonCode
    {
        Success = 0,
        ConnectionRefusedUnacceptableProtocolVersion = 1,
        ConnectionRefusedIdentifierRejected = 2,
        ConnectionRefusedServerUnavailable = 3,
        ConnectionRefusedBadUserNameOrPassword = 4,
        ConnectionRefusedNotAuthorized = 5,
    }

    internal sealed class MqttMsgPublishedEventArgs(ushort messageId, bool isPublished)
    {
        public ushort MessageId => messageId;

        public bool IsPublished => isPublished;
    }
}
