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
        require(!paused, "paused");
        require(!isBlacklisted[msg.sender] && !isBlacklisted[to], "blocked");
        require(balanceOf[msg.sender] >= value, "too little");
        balanceOf[msg.sender] -= value;
        balanceOf[to] += value;
        emit Transfer(msg.sender, to, value);
        return true;
    }
}
