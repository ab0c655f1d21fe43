namespace MimoRuntime.Modbus;

/// <summary>The basic objects of function 43/14. A server sends the first 80 characters of each, in ASCII.</summary>
/// <param name="VendorName">Object 0.</param>
/// <param name="ProductCode">Object 1.</param>
/// <param name="Revision">Object 2.</param>
public sealed record DeviceIdentity(string VendorName, string ProductCode, string Revision);
