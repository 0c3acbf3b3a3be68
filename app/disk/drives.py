"""What the system tells about a mounted drive. Nothing here needs an administrator, or reads a device."""

import ctypes
import os
import plistlib
import re
import struct
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

from ...protocol.cards.volume.fat import fat_kind
from ...protocol.cards.volume.volume import GPT, MBR, NO_TABLE, Volume

_TABLES = {"dos": MBR, "gpt": GPT, "FDisk_partition_scheme": MBR, "GUID_partition_scheme": GPT}
_TABLES |= {"Apple_partition_scheme": "APM"}
_SYSTEMS = {"exfat": "exFAT", "ntfs": "NTFS", "ntfs3": "NTFS", "apfs": "APFS", "hfs": "HFS+", "fuseblk": ""}
_WINDOWS_REMOVABLE, _WINDOWS_PARTITION_INFO = 2, 0x70048  # DRIVE_REMOVABLE, IOCTL_DISK_GET_PARTITION_INFO_EX
_DISKUTIL_SECONDS = 10


@dataclass(frozen=True)
class Drive:
    root: Path
    volume: Volume
    is_removable: bool = False

    @property
    def may_be_card(self) -> bool:
        """A card reader may call itself fixed."""
        return self.is_removable or "FAT" in self.volume.file_system


def _posix_volume(root: Path, system: str) -> Volume:
    """On a FAT volume, a block is a cluster."""
    sizes = os.statvfs(root)
    size = sizes.f_frsize * sizes.f_blocks
    if system in ("vfat", "msdos"):
        return Volume(fat_kind(sizes.f_blocks), sizes.f_frsize, size=size)
    return Volume(_SYSTEMS.get(system, system), size=size)


def _text(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(encoding="utf-8", errors="surrogateescape").strip()
    return ""


def _linux_drive(path: Path, system_root: Path = Path("/")) -> Drive | None:
    mounts = {}
    for line in _text(system_root / "proc/self/mountinfo").splitlines():
        words = line.split(" ")
        place = re.sub(r"\\([0-7]{3})", lambda escape: chr(int(escape[1], 8)), words[4])
        # A folder that is mounted a second time is not the root of its drive.
        mounts[Path(place)] = (words[2], words[words.index("-") + 1]) if words[3] == "/" else None
    root = next((each for each in (path, *path.parents) if each in mounts), path)
    if not (mount := mounts.get(root)):
        return None
    device, system = mount
    facts = dict(re.findall(r"^E:(\w+)=(.*)", _text(system_root / f"run/udev/data/b{device}"), re.MULTILINE))
    volume = _posix_volume(root, facts.get("ID_FS_TYPE", system) if system == "fuseblk" else system)
    if facts.get("ID_FS_VERSION", "").startswith("FAT"):
        volume = replace(volume, file_system=facts["ID_FS_VERSION"])
    block = (system_root / "sys/dev/block" / device).resolve()
    partition = int(_text(block / "partition") or 0)
    disk = block.parent if partition else block
    table = _TABLES.get(facts.get("ID_PART_ENTRY_SCHEME", ""), "")
    # A loop device may stand for one partition of an image.
    is_whole_disk = not partition and (disk / "device").exists()
    is_removable = _text(disk / "removable") == "1" or _text(disk / "device/type") == "SD"
    return Drive(
        root, replace(volume, table=NO_TABLE if is_whole_disk else table, partition=partition), is_removable
    )


def _diskutil(name: str) -> dict[str, Any]:
    with suppress(OSError, subprocess.SubprocessError, ValueError, ExpatError):
        command = ["/usr/sbin/diskutil", "info", "-plist", name]
        return plistlib.loads(
            subprocess.run(command, capture_output=True, timeout=_DISKUTIL_SECONDS, check=True).stdout
        )
    return {}


def _macos_drive(path: Path) -> Drive | None:
    root = next(each for each in (path, *path.parents) if os.path.ismount(each))
    if root == Path(root.anchor):
        return None
    facts = _diskutil(str(root))
    volume = _posix_volume(root, facts.get("FilesystemType", ""))
    if kind := re.search(r"FAT\d\d", facts.get("FilesystemName", "")):
        cluster = facts.get("VolumeAllocationBlockSize") or volume.cluster_bytes
        volume = replace(volume, file_system=kind[0], cluster_bytes=cluster)
    if facts.get("WholeDisk"):
        volume = replace(volume, table=NO_TABLE)
    elif place := re.fullmatch(r"(disk\d+)s(\d+)", facts.get("DeviceIdentifier", "")):
        table = _TABLES.get(_diskutil(place[1]).get("Content", ""), "")
        volume = replace(volume, table=table, partition=int(place[2]))
    return Drive(root, volume, bool(facts.get("RemovableMedia")))


def _windows_drive(path: Path, kernel: Any) -> Drive | None:
    name, system = ctypes.create_unicode_buffer(1024), ctypes.create_unicode_buffer(64)
    if not kernel.GetVolumePathNameW(str(path), name, len(name)):
        return None
    kernel.GetVolumeInformationW(name, None, 0, None, None, None, system, len(system))
    counts = [ctypes.c_uint32() for _ in range(4)]
    kernel.GetDiskFreeSpaceW(name, *map(ctypes.pointer, counts))
    sectors, sector_bytes, _, clusters = (each.value for each in counts)
    kind = fat_kind(clusters) if system.value == "FAT" else system.value
    volume = Volume(kind, sectors * sector_bytes, size=clusters * sectors * sector_bytes)
    # A volume that is opened for neither reading nor writing answers questions for any user.
    kernel.CreateFileW.restype = ctypes.c_void_p
    share_all, open_existing = 3, 3
    device = "\\\\.\\" + name.value.rstrip("\\")
    handle = ctypes.c_void_p(kernel.CreateFileW(device, 0, share_all, None, open_existing, 0, None))
    if handle.value != ctypes.c_void_p(-1).value:
        answer, length = ctypes.create_string_buffer(256), ctypes.pointer(ctypes.c_uint32())
        if kernel.DeviceIoControl(
            handle, _WINDOWS_PARTITION_INFO, None, 0, answer, len(answer), length, None
        ):
            style, start, number = struct.unpack_from("<I4xq8xI", answer.raw)
            table = {0: MBR, 1: GPT}.get(style, "") if start else NO_TABLE
            volume = replace(volume, table=table, partition=number)
        kernel.CloseHandle(handle)
    return Drive(Path(name.value), volume, kernel.GetDriveTypeW(name) == _WINDOWS_REMOVABLE)


def drive_of(path: Path) -> Drive | None:
    """None if the system does not tell. `path` is absolute, with no link in it."""
    with suppress(OSError):
        if sys.platform == "win32":
            return _windows_drive(path, ctypes.WinDLL("kernel32"))
        return _macos_drive(path) if sys.platform == "darwin" else _linux_drive(path)
    return None
