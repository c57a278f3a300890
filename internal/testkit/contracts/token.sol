// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

// Token is as much of ERC-20 as a payment needs. Anyone may mint it.
contract Token {
    event Transfer(address indexed from, address indexed to, uint256 value);

    mapping(address => uint256) public balanceOf;

    function mint(address to, uint256 value) external {
        balanceOf[to] += value;
        emit Transfer(address(0), to, value);
    }

    // transfer reverts if the sender has too little.
    function transfer(address to, uint256 value) external returns (bool) {
        balanceOf[msg.sender] -= value;
        balanceOf[to] += value;
        emit Transfer(msg.sender, to, value);
        return true;
    }
}

// Euro has 18 decimals, as EURe does.
contract Euro is Token {
    uint8 public constant decimals = 18;
}

// Account is a smart account: it pays from its own balance, in a transaction
// that somebody else sends.
contract Account {
    function pay(Token token, address to, uint256 value) external {
        token.transfer(to, value);
    }
}

// Stablecoin can be paused and can block addresses, as USDC can. Anyone may
// mint it and work its switches.
contract Stablecoin {
    event Transfer(address indexed from, address indexed to, uint256 value);

    uint8 public constant decimals = 6;
    bool public paused;
    mapping(address => bool) public isBlacklisted;
    mapping(address => uint256) public balanceOf;

    function pause(uint256 on) external {
        paused = on != 0;
    }

    function blacklist(address account, uint256 on) external {
        isBlacklisted[account] = on != 0;
    }

    function mint(address to, uint256 value) external {
        balanceOf[to] += value;
        emit Transfer(address(0), to, value);
    }

    function transfer(address to, uint256 value) external returns (bool) {
        move(msg.sender, to, value);
        return true;
    }

    function move(address from, address to, uint256 value) internal {
        require(!paused, "paused");
        require(!isBlacklisted[from] && !isBlacklisted[to], "blocked");
        require(balanceOf[from] >= value, "too little");
        balanceOf[from] -= value;
        balanceOf[to] += value;
        emit Transfer(from, to, value);
    }
}

// Authorizing is a Stablecoin with the parts of EIP-3009 that the hot wallet uses.
contract Authorizing is Stablecoin {
    event AuthorizationUsed(address indexed authorizer, bytes32 indexed nonce);
    event AuthorizationCanceled(address indexed authorizer, bytes32 indexed nonce);

    mapping(address => mapping(bytes32 => bool)) public authorizationState;

    function DOMAIN_SEPARATOR() public view returns (bytes32) {
        bytes32 kind = keccak256("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
        return keccak256(abi.encode(kind, keccak256("Stablecoin"), keccak256("1"), block.chainid, address(this)));
    }

    function transferWithAuthorization(
        address from, address to, uint256 value, uint256 validAfter, uint256 validBefore, bytes32 nonce, uint8, bytes32, bytes32
    ) external {
        require(validAfter < block.timestamp && block.timestamp < validBefore, "not valid now");
        take(from, nonce, "TransferWithAuthorization(address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce)");
        emit AuthorizationUsed(from, nonce);
        move(from, to, value);
    }

    function cancelAuthorization(address authorizer, bytes32 nonce, uint8, bytes32, bytes32) external {
        require(!paused, "paused");
        take(authorizer, nonce, "CancelAuthorization(address authorizer,bytes32 nonce)");
        emit AuthorizationCanceled(authorizer, nonce);
    }

    // take uses a nonce up. The call's last three arguments sign those before them.
    function take(address owner, bytes32 nonce, bytes memory kind) private {
        uint256 end = msg.data.length - 96;
        (uint8 v, bytes32 r, bytes32 s) = abi.decode(msg.data[end:], (uint8, bytes32, bytes32));
        bytes32 message = keccak256(abi.encodePacked(keccak256(kind), msg.data[4:end]));
        require(uint256(s) < 2**255, "high s");
        require(ecrecover(keccak256(abi.encodePacked(hex"1901", DOMAIN_SEPARATOR(), message)), v, r, s) == owner, "not the owner's");
        require(!authorizationState[owner][nonce], "used");
        authorizationState[owner][nonce] = true;
    }
}
